package dot_test

import (
	"strings"
	"testing"

	"github.com/gstore-db/gstore/internal/files/dot"
	"github.com/gstore-db/gstore/internal/files/input"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/testing/graphtest"
)

func TestDOTKeepsTextAsText(t *testing.T) {
	g := graphtest.Read(t, input.Options{}, graphtest.Text("f", `{"type":"node","id":"a\"];","labels":["L"],"properties":{"image":"x\\N"}}`+"\n"+`{"type":"edge","start":"a\"];","end":"b"}`))
	var b strings.Builder
	require.NoError(t, dot.Write(&b, g.Graph()))
	assert.Equal(t, `digraph {
  node [shape=box];
  "a\"];" [label="a\"]; :L\nimage: x\\N"];
  "a\"];" -> "b" [label="EDGE"];
}
`, b.String())
}
