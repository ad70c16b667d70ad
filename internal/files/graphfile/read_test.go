package graphfile_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/files/graphfile"
	"github.com/gstore-db/gstore/internal/files/graphfile/cell"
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

type options = graphfile.Options

var readCases = []struct {
	text    string
	options options
	want    string // all the records, and then the start of the errors
	note    string
}{
	// Plain headers.
	{text: "Source,Target,Type,Id,Label\na,b,Undirected,0,x\n", want: "a -EDGE-> b {Id: 0, Label: 'x'}", note: "--type-column Label"},
	{text: "from,to,type\na,b,Directed\na,b,Wrote\n", want: "a -Directed-> b\na -Wrote-> b"},
	{text: "Id,Label\n1,Ann\n", want: "1 {Label: 'Ann'}", note: "--label-column Label"},
	{text: "Id,Label\n1,Ann\n", options: options{LabelColumn: "label"}, want: "1 :Ann"},
	{text: " Source ID | Target ID \na|b\n", want: "a -EDGE-> b"},
	{text: "source target weight\na b 2\n", want: "a -EDGE-> b {weight: 2}"},
	{text: ",key,dc:title,n:int\n0,007,x,08\n", want: "007 {column1: 0, `dc:title`: 'x', n: 8}"},
	{text: "email,age\na@b,7\n", options: options{KeyColumn: "Email"}, want: "a@b {age: 7, email: 'a@b'}"},
	{text: "who,whom,how,x\na,b,T,1\n", options: options{SourceColumn: "who", TargetColumn: "whom", TypeColumn: "how", IgnoreColumns: []string{"x"}}, want: "a -T-> b"},
	{text: "id,d\na,4.3.2020\n", options: options{ColumnTypes: map[string]cell.Format{"D": {Type: cell.Date}}}, want: "a {d: date('2020-03-04')}"},
	{text: "id,n\na,1\nb,n/a\n", want: "a {n: '1'}\nb {n: 'n/a'}", note: `line 3 holds "n/a"`},
	{text: "id,n\na,1\nb,n/a\n", options: options{Nulls: []string{"n/a"}}, want: "a {n: 1}\nb"},
	{text: "id;a;b\nx;1,5;1,234\n", want: "x {a: 1.5, b: 1.234}", note: "decimal comma"},
	{text: "id,n\na,1\nTotal,1\n", want: "a {n: 1}\nTotal {n: 1}", note: "row of totals"},
	{text: "id,n\n", want: ""},
	{text: " \n", want: "", note: "it is empty"},
	{text: "word,count\nkey,5\nlock,2\n", want: `error: f, line 1: no column is known as a key or as the ends of an edge among "word", "count"`},
	{text: "id,n\na,1\n", options: options{KeyColumn: "idd"}, want: "a {n: 1}\nerror: no file has a column called \"idd\""},
	{text: "id,n,n\n", want: `error: f, line 1: two columns are called "n"`},

	// Cells.
	{text: ":ID,a,b,c\nx,\"\",,\" y\r\nz \"\n", want: `x {a: '', c: ' y\u000D\nz '}`},
	{text: "\":ID\",\"a\"\n\"x\",\"\"\n", want: "x"},
	{text: ":ID,size\nx,5\" disk\ny,\"7\"\n", want: `x {size: '5" disk'}` + "\ny {size: '7'}"},
	{text: ":ID,n:int\n\"a\nb\",1\nc,x\n", want: "a\nb {n: 1}\nbad: f, line 4, column n:int: \"x\" is not an integer"},
	{text: ":ID,a\nx\ny,1,2\n", want: "bad: f, line 2, column a: ragged row: the header has 2 columns, and this row has 1\nbad: f, line 3, column 3: ragged row"},
	{text: ":ID,a\nx,\"b\"c\n,d\n", want: "bad: f, line 2, column a: text follows a closing quote: inside quotes, write a quote as \"\"\nbad: f, line 3, column :ID: the key is missing"},
	{text: ":ID,a\nx,\"b\ny,c\n", want: "error: f, line 2, column a: a quote is never closed"},
	{text: ":ID,d:date\nx,03/04/2020\n", want: `bad: f, line 2, column d:date: "03/04/2020" is ambiguous`},
	{text: ":ID,d:date\nx,03/04/2020\ny,3/25/2020\n", want: "x {d: date('2020-03-04')}\ny {d: date('2020-03-25')}"},
	{text: ":ID,_key\nx,y\n", want: "bad: f, line 2: no property may be called _key"},
	{text: ":ID\n" + strings.Repeat("k", 1025), want: "bad: f, line 2, column :ID: limit exceeded: the key"},

	// Typed headers.
	{text: "n:ID(P){id-type:long}|:LABEL|:LABEL|p:point{crs:x}\n7|A|B|z\n", want: "P:7 :A :B {n: 7, p: 'z'}"},
	{text: ":ID,l:int[]\nx,1/2\n", options: options{ArrayDelimiter: "/"}, want: "x {l: [1, 2]}"},
	{text: "~id,l:String[],t:Date(single)\nx,a\\;b;c,2020-03-04T05:06Z\n", want: "x {l: ['a;b', 'c'], t: datetime('2020-03-04T05:06:00Z')}"},
	{text: ":ID,n:number\n", want: `error: f, line 1: the column "n:number" has the unknown type "number"`},
	{text: ":START_ID,:TYPE\n", want: "error: f, line 1: a neo4j-admin header needs :ID, or both :START_ID and :END_ID"},
	{text: "a:ID,b:ID\n", want: `error: f, line 1: the column "b:ID" has no place`},

	// Edge lists.
	{text: "1 2  0.5\n% more\n2\t3 1\n", want: "1 -EDGE-> 2 {weight: 0.5}\n2 -EDGE-> 3 {weight: 1.0}"},
	{text: "# from to sign\n1 2 -1\n", want: "1 -EDGE-> 2 {sign: -1}"},
	{text: "ann,bob\nbob,cy\n", want: "ann -EDGE-> bob\nbob -EDGE-> cy"},
	{text: "ann,bob\ncy,dan\n", want: "error: f, line 1: no column is known"},
	{text: "ann,bob\ncy,dan\n", options: options{NoHeader: true}, want: "ann -EDGE-> bob\ncy -EDGE-> dan"},
	{text: "a,T,b\n", options: options{NoHeader: true, SourceColumn: "column1", TypeColumn: "column2", TargetColumn: "column3"}, want: "a -T-> b"},
	{text: "# our data\nperson,friend\nann,bob\n", want: "error: f, line 2: no column is known"},
	{text: "user item\n1 2\n", want: "error: f, line 1: no column is known"},
	{text: "1 2\n3\n", want: "1 -EDGE-> 2\nbad: f, line 2, column target: ragged row: the first row has 2 columns"},
	{text: "This is not a graph at all.\n", want: "error: f, line 1: no column is known"},
	{text: "1 2 {}\n", want: "1 -EDGE-> 2 {column3: '{}'}", note: "write_graphml"},

	// Formats that are not read.
	{text: `{"nodes":[],"links":[]}`, want: "error: f: it is one JSON object"},
	{text: "graph [\n node [ id 0 ]\n]\n", want: "error: f: it is GML"},
	{text: "digraph G {\n a -> b\n}\n", want: "error: f: it is DOT"},
	{text: "*Vertices 2\n1 a\n2 b\n", want: "error: f: it is a Pajek file"},
	{text: `"_id","_labels","name","_start","_end","_type"`, want: "error: f: it is APOC's CSV"},

	// JSON.
	{text: "// nodes\n" + `{"type":"Node","id":7,"name":"x"},`, want: "7", note: `the member "name" was left out`},
	{text: "[\n {\n  \"type\": \"node\", \"id\": \"}\"\n },\n {\"type\": \"edge\"}\n]\n", want: "}\nbad: f, line 5: the source is missing"},
	{text: `{"type":"node","id":"é",oops}`, want: "bad: f, line 1, column 25: invalid JSON: expected text in double quotes"},
	{text: `{"id":"a"}`, want: `bad: f, line 1: the record has no "type"`},
	{text: `{"type":"node","id":1.5}`, want: `bad: f, line 1, column 24: "id" must be text or an integer`},

	// GraphML.
	{text: `<graphml><key id="label" for="edge" attr.name="label"/><key id="k" for="node" attr.name="kids" attr.list="string"/><graph>` +
		`<node id="a" labels=":A"><data key="k">["x"]</data></node><edge source="a" target="a" label="T"><data key="label">T</data></edge></graph></graphml>`,
		want: "a :A {kids: ['x']}\na -T-> a"},
	{text: "<graphml><key id='n' attr.type='int'/>\n<node id='a'><data key='n'>x</data></node>\n<hyperedge/></graphml>",
		want: "bad: f, line 2, column n: \"x\" is not an integer\nbad: f, line 3: a hyperedge cannot be stored"},
	{text: "<graphml>\r<graph>\r</graphml>", want: "error: f, line 3: invalid XML"},
	{text: "<graphml><graph><node id='a'/>", want: "error: f, line 1: invalid XML"},
	{text: `<?xml version="1.0"?><gexf/>`, want: "error: f, line 1: it is XML with the root <gexf>"},

	// Other files.
	{text: "PK\x03\x04", want: "error: f: it is a zip archive"},
	{text: "\x7fELF\x02\x01\x00\x00\x00", want: "error: f: it is binary"},
	{text: "PAR1\x15", want: "error: f: it is Parquet, which this program was built without"},
	{text: "\x1f\x8b\x08", want: "error: f: the gzip data is damaged or cut short"},
}

func TestRead(t *testing.T) {
	for _, c := range readCases {
		result := graphtest.Read(t, c.options, graphtest.Text("f", c.text))
		got := result.String()
		if result.Err != nil || len(result.Bad) > 0 {
			require.Regexp(t, "(bad|error): ", c.want, got)
			got = got[:min(len(got), len(c.want))]
		}
		assert.Equal(t, c.want, got, "%q", c.text)
		assert.Contains(t, result.Notes(), c.note, "%q", c.text)
	}
}

func TestPartsShareAHeaderAndItsTypes(t *testing.T) {
	parts := func(texts ...string) string {
		sources := []graphfile.Source{{Name: "head", Reader: strings.NewReader(texts[0]), Holds: graphfile.Nodes, Labels: []string{"L"}}}
		for i, text := range texts[1:] {
			sources = append(sources, graphfile.Source{Name: fmt.Sprint("part", i), Reader: strings.NewReader(text), Continues: true})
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
		for _, input := range inputs {
			err := graphtest.Read(t, options{TempDir: t.TempDir()}, graphfile.Source{Name: "f", Reader: input}).Err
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
