package csv_test

import (
	"strings"
	"testing"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/input"

	"github.com/gstore-db/gstore/internal/testing/graphtest"
)

type options = input.Options

func TestRead(t *testing.T) {
	graphtest.CheckCases(t, []graphtest.Case{
		// Plain headers.
		{Text: "Source,Target,Type,Id,Label\na,b,Undirected,0,x\n", Want: "a -EDGE-> b {Id: 0, Label: 'x'}", Note: "--type-column Label"},
		{Text: "from,to,type\na,b,Directed\na,b,Wrote\n", Want: "a -Directed-> b\na -Wrote-> b"},
		{Text: "Id,Label\n1,Ann\n", Want: "1 {Label: 'Ann'}", Note: "--label-column Label"},
		{Text: "Id,Label\n1,Ann\n", Options: options{LabelColumn: "label"}, Want: "1 :Ann"},
		{Text: " Source ID | Target ID \na|b\n", Want: "a -EDGE-> b"},
		{Text: "source target weight\na b 2\n", Want: "a -EDGE-> b {weight: 2}"},
		{Text: ",key,dc:title,n:int\n0,007,x,08\n", Want: "007 {column1: 0, `dc:title`: 'x', n: 8}"},
		{Text: "email,age\na@b,7\n", Options: options{KeyColumn: "Email"}, Want: "a@b {age: 7, email: 'a@b'}"},
		{Text: "who,whom,how,x\na,b,T,1\n", Options: options{SourceColumn: "who", TargetColumn: "whom", TypeColumn: "how", IgnoreColumns: []string{"x"}}, Want: "a -T-> b"},
		{Text: "id,d\na,4.3.2020\n", Options: options{ColumnTypes: map[string]cell.Format{"D": {Type: cell.Date}}}, Want: "a {d: date('2020-03-04')}"},
		{Text: "id,n\na,1\nb,n/a\n", Want: "a {n: '1'}\nb {n: 'n/a'}", Note: `line 3 holds "n/a"`},
		{Text: "id,n\na,1\nb,n/a\n", Options: options{Nulls: []string{"n/a"}}, Want: "a {n: 1}\nb"},
		{Text: "id;a;b\nx;1,5;1,234\n", Want: "x {a: 1.5, b: 1.234}", Note: "decimal comma"},
		{Text: "id,n\na,1\nTotal,1\n", Want: "a {n: 1}\nTotal {n: 1}", Note: "row of totals"},
		{Text: "id,n\n", Want: ""},
		{Text: " \n", Want: "", Note: "it is empty"},
		{Text: "word,count\nkey,5\nlock,2\n", Want: `error: f, line 1: no column is known as a key or as the ends of an edge among "word", "count"`},
		{Text: "id,n\na,1\n", Options: options{KeyColumn: "idd"}, Want: "a {n: 1}\nerror: no file has a column called \"idd\""},
		{Text: "id,n,n\n", Want: `error: f, line 1: two columns are called "n"`},

		// Cells.
		{Text: ":ID,a,b,c\nx,\"\",,\" y\r\nz \"\n", Want: `x {a: '', c: ' y\u000D\nz '}`},
		{Text: "\":ID\",\"a\"\n\"x\",\"\"\n", Want: "x"},
		{Text: ":ID,size\nx,5\" disk\ny,\"7\"\n", Want: `x {size: '5" disk'}` + "\ny {size: '7'}"},
		{Text: ":ID,n:int\n\"a\nb\",1\nc,x\n", Want: "a\nb {n: 1}\nbad: f, line 4, column n:int: \"x\" is not an integer"},
		{Text: ":ID,a\nx\ny,1,2\n", Want: "bad: f, line 2, column a: ragged row: the header has 2 columns, and this row has 1\nbad: f, line 3, column 3: ragged row"},
		{Text: ":ID,a\nx,\"b\"c\n,d\n", Want: "bad: f, line 2, column a: text follows a closing quote: inside quotes, write a quote as \"\"\nbad: f, line 3, column :ID: the key is missing"},
		{Text: ":ID,a\nx,\"b\ny,c\n", Want: "error: f, line 2, column a: a quote is never closed"},
		{Text: ":ID,d:date\nx,03/04/2020\n", Want: `bad: f, line 2, column d:date: "03/04/2020" is ambiguous`},
		{Text: ":ID,d:date\nx,03/04/2020\ny,3/25/2020\n", Want: "x {d: date('2020-03-04')}\ny {d: date('2020-03-25')}"},
		{Text: ":ID,_key\nx,y\n", Want: "bad: f, line 2: no property may be called _key"},
		{Text: ":ID\n" + strings.Repeat("k", 1025), Want: "bad: f, line 2, column :ID: limit exceeded: the key"},

		// Typed headers.
		{Text: "n:ID(P){id-type:long}|:LABEL|:LABEL|p:point{crs:x}\n7|A|B|z\n", Want: "P:7 :A :B {n: 7, p: 'z'}"},
		{Text: ":ID,l:int[]\nx,1/2\n", Options: options{ArrayDelimiter: "/"}, Want: "x {l: [1, 2]}"},
		{Text: "~id,l:String[],t:Date(single)\nx,a\\;b;c,2020-03-04T05:06Z\n", Want: "x {l: ['a;b', 'c'], t: datetime('2020-03-04T05:06:00Z')}"},
		{Text: ":ID,n:number\n", Want: `error: f, line 1: the column "n:number" has the unknown type "number"`},
		{Text: ":START_ID,:TYPE\n", Want: "error: f, line 1: a neo4j-admin header needs :ID, or both :START_ID and :END_ID"},
		{Text: "a:ID,b:ID\n", Want: `error: f, line 1: the column "b:ID" has no place`},

		// Edge lists.
		{Text: "1 2  0.5\n% more\n2\t3 1\n", Want: "1 -EDGE-> 2 {weight: 0.5}\n2 -EDGE-> 3 {weight: 1.0}"},
		{Text: "# from to sign\n1 2 -1\n", Want: "1 -EDGE-> 2 {sign: -1}"},
		{Text: "ann,bob\nbob,cy\n", Want: "ann -EDGE-> bob\nbob -EDGE-> cy"},
		{Text: "ann,bob\ncy,dan\n", Want: "error: f, line 1: no column is known"},
		{Text: "ann,bob\ncy,dan\n", Options: options{NoHeader: true}, Want: "ann -EDGE-> bob\ncy -EDGE-> dan"},
		{Text: "a,T,b\n", Options: options{NoHeader: true, SourceColumn: "column1", TypeColumn: "column2", TargetColumn: "column3"}, Want: "a -T-> b"},
		{Text: "# our data\nperson,friend\nann,bob\n", Want: "error: f, line 2: no column is known"},
		{Text: "user item\n1 2\n", Want: "error: f, line 1: no column is known"},
		{Text: "1 2\n3\n", Want: "1 -EDGE-> 2\nbad: f, line 2, column target: ragged row: the first row has 2 columns"},
		{Text: "This is not a graph at all.\n", Want: "error: f, line 1: no column is known"},
		{Text: "1 2 {}\n", Want: "1 -EDGE-> 2 {column3: '{}'}", Note: "write_graphml"},
	})
}
