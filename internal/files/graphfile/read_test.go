package graphfile_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/testing/graphtest"
	"github.com/gstore-db/gstore/schema"
)

func TestSamples(t *testing.T) {
	for name, want := range map[string]string{
		"people.csv": `ann :Author :Person {active: true, born: 1980, name: 'Zoë Müller', score: 1.5, zip: '01234'}
bob :Person {active: false, born: 1990, name: 'Bob "the" Builder, Jr', score: 2234.25, zip: '98765'}
cy :Person {active: true, born: 2000, name: 'Cy Young', score: -3.5, zip: '00501'}`,
		"knows.csv": `ann -KNOWS-> bob {since: 2001, weight: 0.5}
bob -KNOWS-> cy {since: 2015, weight: 1.25}
ann -LIKES-> cy {since: 2020, weight: 3.75}`,
		"neo4j-nodes.csv": `City:ZRH :City {area: 87.88, capital: false, code: 'ZRH', founded: date('1218-03-24'), name: 'Zürich', people: 421878, rivers: ['Limmat', 'Sihl']}
City:BRN :City :Seat {area: 1051.62, capital: true, code: 'BRN', founded: date('1191-05-17'), name: 'Bern', people: 134794, rivers: ['Aare']}
City:GVA :City {area: 15.93, capital: false, code: 'GVA', founded: date('1535-08-02'), name: 'Genève', people: 203856, rivers: ['Rhône', 'Arve']}`,
		"neo4j-edges.csv": `City:ZRH -RAIL-> City:BRN {km: 122.5, opened: datetime('1858-11-15T08:30:00+01:00')}
City:BRN -RAIL-> City:GVA {km: 159.25, opened: datetime('1862-09-24T12:00:00Z')}`,
		"gremlin-nodes.csv": `1 :airport {codes: ['ORY', 'LFPO'], name: 'Orly', opened: date('1932-01-25'), runways: 3}
2 :airport :hub {codes: ['AGP', 'LEMG'], name: 'Málaga', opened: date('1919-03-19'), runways: 2}`,
		"gremlin-edges.csv": "1 -route-> 2 {dist: 894}\n2 -route-> 1 {dist: 894}",
		"snap.txt":          "0 -EDGE-> 1\n0 -EDGE-> 2\n2 -EDGE-> 0",
		"graph.jsonl": `ann :Person {born: date('1980-03-04'), name: 'Zoë', score: 1.5, tags: ['a', 2]}
bob :Author :Person {age: 42, home: {city: 'Bern', floor: null}}
ann -KNOWS-> bob {weight: 1.0}`,
		"graph.graphml": `ann :Author :Person {name: 'Zoë & co', size: 7}
team {label: 'The team', size: 1}
bob {name: '<Bob>', size: 1}
ann -EDGE-> bob {weight: 0.5}`,
	} {
		assert.Equal(t, want, read(t, sample(t, name)).String(), name)
	}
}

type options = input.Options

func TestWhatIsNotReadGetsAdvice(t *testing.T) {
	graphtest.CheckCases(t, []graphtest.Case{
		// Formats that are not read.
		{Text: `{"nodes":[],"links":[]}`, Want: "error: f: it is one JSON object"},
		{Text: "graph [\n node [ id 0 ]\n]\n", Want: "error: f: it is GML"},
		{Text: "digraph G {\n a -> b\n}\n", Want: "error: f: it is DOT"},
		{Text: "*Vertices 2\n1 a\n2 b\n", Want: "error: f: it is a Pajek file"},
		{Text: `"_id","_labels","name","_start","_end","_type"`, Want: "error: f: it is APOC's CSV"},

		// Other files.
		{Text: "PK\x03\x04", Want: "error: f: it is a zip archive"},
		{Text: "\x7fELF\x02\x01\x00\x00\x00", Want: "error: f: it is binary"},
		{Text: "PAR1\x15", Want: "error: f: it is Parquet, which this program was built without"},
		{Text: "\x1f\x8b\x08", Want: "error: f: the gzip data is damaged or cut short"},
	})
}

func TestPartsShareAHeaderAndItsTypes(t *testing.T) {
	parts := func(texts ...string) string {
		sources := []input.Source{{Name: "head", Reader: strings.NewReader(texts[0]), Holds: input.Nodes, Labels: []string{"L"}}}
		for i, text := range texts[1:] {
			sources = append(sources, input.Source{Name: fmt.Sprint("part", i), Reader: strings.NewReader(text), Continues: true})
		}
		return graphtest.Read(t, options{}, sources...).String()
	}
	assert.Equal(t, "a :L {n: 1.0}\nb :L {n: 2.5}", parts("id,n", "a,1\n", "ID,n\nb,2.5\n"))
	assert.Equal(t, "a :L {n: 1}\nbad: part1, line 1, column n:int: \"x\" is not an integer", parts(":ID,n:int\n", gzipped(t, "a,1"), "b,x"))
	assert.Contains(t, parts("id,n\n", "id,m\n"), "error: part0, line 1: the file has a header of its own")
}

// Chunks end at arbitrary places here, inside quotes and between CR and LF.
func TestLargeFilesKeepRowsLinesAndWholeColumnTypes(t *testing.T) {
	const rows = 60_000
	var b strings.Builder
	b.WriteString("id,n,text\r\n")
	for i := range rows {
		fmt.Fprintf(&b, "k\"%d,%d, \"a\"\"\r\n,\"\"\"\r\n", i, i)
	}
	b.WriteString("last,0.5,\r\nragged\r\n")
	result := graphtest.Read(t, options{TempDir: t.TempDir()}, graphtest.Text("f", b.String()))
	require.NoError(t, result.Err)
	require.Len(t, result.Nodes, rows+1)
	for i, n := range result.Nodes[:rows] {
		if n.Key != fmt.Sprint(`k"`, i) || n.Properties.Get("n").Kind() != schema.KindFloat || n.Properties.Get("text").Text() != "a\"\r\n,\"" {
			t.Fatalf("row %d is %v", i, n)
		}
	}
	require.Len(t, result.Bad, 1)
	assert.EqualValues(t, 2*rows+3, result.Bad[0].Line)

	array := read(t, "["+strings.Repeat("{\"type\":\"node\",\n\"id\":\"\\\"}\"},", rows)+"{}]")
	assert.Len(t, array.Nodes, rows)
	assert.EqualValues(t, rows+1, array.Bad[0].Line)
}

// endless repeats its text for ever.
type endless string

func (e endless) Read(p []byte) (int, error) {
	n := copy(p, e)
	for n < len(p) && 2*n <= len(p) {
		n += copy(p[n:], p[:n])
	}
	return n, nil
}

func TestRunawayInputIsRefused(t *testing.T) {
	forEver := func(start string, rest endless) io.Reader { return io.MultiReader(strings.NewReader(start), rest) }
	blank := "id\n" + strings.Repeat(strings.Repeat(" ", 100_000)+"\n", 400)
	for want, inputs := range map[string][]io.Reader{
		"too long for a header":  {endless("x")},
		"line 2: limit exceeded": {forEver(":ID\n\"", "x\n"), forEver("{}\n{", "x")},
		"XML element is longer":  {forEver("<graphml><node id='", "x")},
		"nested more than 200":   {forEver("<graphml>", "<graph>")},
		"decompression bomb":     {strings.NewReader(gzipped(t, blank)), strings.NewReader(zstdCompressed(t, blank))},
		"defines XML entities":   {strings.NewReader(`<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>`)},
	} {
		for _, reader := range inputs {
			err := graphtest.Read(t, options{TempDir: t.TempDir()}, input.Source{Name: "f", Reader: reader}).Err
			require.ErrorIs(t, err, schema.ErrLimit, want)
			require.ErrorContains(t, err, want)
		}
	}
}

func TestACutArchiveIsNeverTakenForAWholeOne(t *testing.T) {
	for _, name := range allSamples {
		for _, packed := range []string{gzipped(t, sample(t, name)), zstdCompressed(t, sample(t, name))} {
			for size := 4; size < len(packed); size += 7 {
				require.ErrorContains(t, read(t, packed[:size]).Err, "damaged or cut short", "%s at %d", name, size)
			}
		}
	}
}
