package graphfile_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/testing/graphtest"
)

func sample(t testing.TB, name string) string {
	data, err := os.ReadFile(filepath.Join("..", "..", "..", "testdata", "import", name))
	require.NoError(t, err)
	return string(data)
}

func fuzzReader(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if len(data) > 4<<10 {
			t.Skip("large inputs only slow the search")
		}
		graphtest.CheckAnyInput(t, input.Options{}, data)
	})
}

func FuzzJSONLines(f *testing.F) {
	fuzzReader(f, sample(f, "graph.jsonl"),
		`[{"type":"node","id":1,"properties":{"a":{"$map":{"$float":"NaN"}},"b":"\ud83d\ude00\n","c":-1e-7}},`+"\n"+`{"type":"edge","start":1,"end":1}]`,
		`{"type":"node","id":"a","properties":{"t":{"$datetime":"2020-03-04T05:06:07.5+01:00"},"i":Infinity}}`)
}

func FuzzCSV(f *testing.F) {
	fuzzReader(f, sample(f, "people.csv"), sample(f, "knows.csv"), sample(f, "neo4j-nodes.csv"), sample(f, "neo4j-edges.csv"),
		sample(f, "gremlin-nodes.csv"), sample(f, "gremlin-edges.csv"),
		"sep=;\r\nTitle\r\n\r\nid;x;d:date;t:datetime;j:json\r\n\"a\r\nb\";1.234,5;4 Mar 2020;25/12/2020 3:04 PM;[1]\r\n\xe9;2;;;\r\n")
}

// FuzzEdgeList also covers compression and encodings, which all readers of text share.
func FuzzEdgeList(f *testing.F) {
	list := sample(f, "snap.txt")
	fuzzReader(f, list, "% weights\na b 0.5\nb \"c d\" 2\n", "1,2,x\r2,3,y\r", gzipped(f, list), zstdCompressed(f, list), utf16LE(list))
}

func FuzzGraphML(f *testing.F) {
	fuzzReader(f, sample(f, "graph.graphml"),
		`<graphml><key id="k" attr.list="string"/><graph><node id="a" labels=":A"><data key="k">["x"]</data></node><edge source="a" target="a" label="T"/></graph></graphml>`)
}
