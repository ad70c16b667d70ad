package graphfile_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gstore-db/gstore/internal/files/csv"
	"github.com/gstore-db/gstore/internal/files/graphml"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/jsonl"
	"github.com/gstore-db/gstore/internal/files/output"
	"github.com/gstore-db/gstore/internal/testing/graphtest"
)

var writers = map[string]func(first, second io.Writer, g ingest.Graph) ([]string, error){
	"JSON Lines": func(w, _ io.Writer, g ingest.Graph) ([]string, error) { return nil, jsonl.Write(w, g) },
	"GraphML":    func(w, _ io.Writer, g ingest.Graph) ([]string, error) { return graphml.Write(w, g) },
	"CSV":        csv.Write,
}

func TestWhatIsWrittenReadsBackTheSame(t *testing.T) {
	for name, write := range writers {
		t.Run(name, func(t *testing.T) {
			tried, held := 0, 0
			rapid.Check(t, func(r *rapid.T) {
				for range 5 {
					tried++
					g := graphtest.RandomGraph(r)
					var first, second strings.Builder
					_, err := write(&first, &second, g.Graph())
					if errors.Is(err, output.ErrCannotHold) && name != "JSON Lines" {
						require.Zero(r, first.Len()+second.Len())
						continue
					}
					require.NoError(r, err)
					held++
					back := graphtest.Read(t, options{}, graphtest.Text("first", first.String()), graphtest.Text("second", second.String()))
					require.Equal(r, g.String(), back.String(), "%q\n%q", first.String(), second.String())
				}
			})
			assert.Greater(t, held, tried/10)
		})
	}
}

func TestFormatsSayWhatTheyCannotHold(t *testing.T) {
	g := read(t, sample(t, "graph.jsonl")).Graph()
	var nodes, edges strings.Builder
	notes, err := csv.Write(&nodes, &edges, g)
	require.NoError(t, err)
	assert.Equal(t, `:ID,:LABEL,age:long,born:date,home:string{encoding:json},name:string,score:double,tags:string{encoding:json}
ann,Person,,1980-03-04,,Zoë,1.5,"[""a"",2]"
bob,"Author;Person",42,,"{""city"":""Bern"",""floor"":null}",,,
`, nodes.String())
	assert.Equal(t, ":START_ID,:END_ID,:TYPE,weight:double\nann,bob,KNOWS,1.0\n", edges.String())
	require.Len(t, notes, 2)
	assert.Contains(t, notes[0], `CSV cannot hold some values of the node property "home"`)

	_, err = graphml.Write(io.Discard, read(t, `{"type":"node","id":"\u001b"}`).Graph())
	require.EqualError(t, err, `GraphML cannot hold the key "\x1b": export as JSON Lines instead`)
}

func TestAFailedWriteIsReported(t *testing.T) {
	reader, closed := io.Pipe()
	require.NoError(t, reader.Close())
	for name, write := range writers {
		_, err := write(closed, io.Discard, read(t, sample(t, "graph.jsonl")).Graph())
		require.ErrorIs(t, err, io.ErrClosedPipe, name)
	}
}
