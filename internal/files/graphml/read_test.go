package graphml_test

import (
	"testing"

	"github.com/gstore-db/gstore/internal/testing/graphtest"
)

func TestRead(t *testing.T) {
	graphtest.CheckCases(t, []graphtest.Case{
		{Text: `<graphml><key id="label" for="edge" attr.name="label"/><key id="k" for="node" attr.name="kids" attr.list="string"/><graph>` +
			`<node id="a" labels=":A"><data key="k">["x"]</data></node><edge source="a" target="a" label="T"><data key="label">T</data></edge></graph></graphml>`,
			Want: "a :A {kids: ['x']}\na -T-> a"},
		{Text: "<graphml><key id='n' attr.type='int'/>\n<node id='a'><data key='n'>x</data></node>\n<hyperedge/></graphml>",
			Want: "bad: f, line 2, column n: \"x\" is not an integer\nbad: f, line 3: a hyperedge cannot be stored"},
		{Text: "<graphml>\r<graph>\r</graphml>", Want: "error: f, line 3: invalid XML"},
		{Text: "<graphml><graph><node id='a'/>", Want: "error: f, line 1: invalid XML"},
		{Text: `<?xml version="1.0"?><gexf/>`, Want: "error: f, line 1: it is XML with the root <gexf>"},
	})
}
