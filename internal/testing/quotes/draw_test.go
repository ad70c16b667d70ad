package quotes

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/reference"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/schema"
)

// grammar has the choices for each «name» in a template.
var grammar = map[string][]string{
	"label": {"", ":A", ":B", ":C"},
	"type":  {"", ":R", ":R", ":S", ":R|S"},
	"n":     {"0", "1", "2", "3", "$n"},
	"edge":  {"-[«type»]->", "<-[«type»]-", "-[«type»]-", "-[«type» {x: «n»}]->"},
	"span":  {"*1..2", "*0..2", "*2..3", "*..3", "*2", "*", "*0..", "*2.."},
	"path":  {"-[r«type»«span»]->", "<-[r«type»«span»]-", "-[r«type»«span»]-"},
	"hops":  {"-[«type»«span»]->", "-[«type»«span»]-"},
	"start": {
		"MATCH (a«label»)", "MATCH (a {_key: $key})", "MATCH (a {_key: $key})", "MATCH (a«label» {x: «n»})", "MATCH (a«label») WHERE a.x > «n»",
		"MATCH (a«label») WHERE a.x IN $numbers", "MATCH (a) WHERE a._key IN $keys", "UNWIND $keys AS k MATCH (a {_key: k})",
		"UNWIND $rows AS row MATCH (a«label» {x: row.x})", "UNWIND $numbers AS i MATCH (a«label» {x: 4 / i})", "MATCH (a«label») WHERE a.x = «n» OR a._key = $key",
		"MATCH (a«label») WITH a ORDER BY a.x LIMIT «n»", "MATCH (a«label») WITH a ORDER BY a._key DESC SKIP 1 LIMIT 3", "MATCH (a) WHERE a._key STARTS WITH 'n1'",
		"MATCH (a«label»)«edge»()", "MATCH ()-[e«type»]->() WITH e MATCH (a)-[e]-()", "MATCH (a)-[e:R {x: «n»}]->()", "MATCH (a) WHERE id(a) IN $numbers",
		"MATCH (z {_key: $key})«edge»(a) WITH collect(a) AS all UNWIND all AS a", "MATCH (z {_key: $key})«edge»()«edge»(a) WITH collect(DISTINCT a) AS all UNWIND all AS a",
	},
	"step": {
		"MATCH (a)«edge»(b«label»)", "MATCH (a)«edge»(b)", "MATCH (a)«edge»(«label»)«edge»(b«label»)", "MATCH (a)«edge»()«edge»()«edge»(b)", "MATCH (a)«edge»(b)«edge»(a)",
		"MATCH (a)«edge»(b)«edge»(c)«edge»(a)", "MATCH (a)«edge»(b) WHERE «test»", "MATCH (a)«edge»(b)«edge»(c) WHERE «test» AND c.x + 1 > b.x AND NOT (a)-[:R]->(c)",
		"MATCH (a)-[e«type»]-(b)-[f]->(c) WHERE e.x <= f.x", "MATCH (a)«edge»(b)«edge»(c) WHERE 4 / c.x > 1",
		"OPTIONAL MATCH (a)«edge»(b«label»)", "OPTIONAL MATCH (a)«edge»()«edge»(b) WHERE «test»", "MATCH (b«label») WHERE b.x = a.x", "MATCH (b«label») WHERE b.x + 1 = a.x * 2",
		"MATCH (b«label») WHERE b.x < a.x", "MATCH (b«label»), (:A), ()-[:R]->()", "MATCH (a)«path»(b«label»)", "MATCH (a)«path»(b) WITH DISTINCT a, b",
		"MATCH (a)«path»(b) WITH DISTINCT b WITH b, b AS a", "MATCH (a)«path»(b {_key: 'n1'})", "MATCH (a)«path»(a) WITH DISTINCT a, a AS b", "MATCH (a)«path»(b) WHERE «pathTest»",
		"MATCH p = (a)«path»(b)«edge»(c) WITH a, b, p, nodes(p) AS ns WHERE size(ns) > 1", "MATCH (a)«path»()«hops»(b) WITH DISTINCT a, b", "MATCH (a)«edge»()«path»(b) WITH DISTINCT a, b",
		"MATCH p = «search»((a)«path»(b«label»)) WITH a, b, p WHERE length(p) > 0", "MATCH (b {_key: 'n2'}) MATCH p = «search»((a)«path»(b)) WHERE «pathTest»",
		"MATCH (b {_key: 'n3'}) MATCH p = «search»((a)«path»(b)) WHERE length(p) > «n» AND any(v IN nodes(p) WHERE v.x = 1)",
		"MATCH (b {_key: 'n3'}) MATCH p = «search»((a)«path»(b)) WHERE all(v IN nodes(p)[2..-1] WHERE v.x < 4)", "MATCH (a)-[e:R]->(b«label») WITH a, b, e ORDER BY e.x DESC LIMIT 3",
	},
	"search":   {"shortestPath", "allShortestPaths"},
	"pathTest": {"all(e IN r WHERE e.x < 4)", "none(e IN r WHERE 4 / e.x = 1)", "size(r) <= «n»", "r[0].x > 0", "any(e IN r WHERE e.x = 1)", "all(e IN r WHERE e.x <> a.x)"},
	"test": {
		"b.x > «n»", "a.x <= b.x", "a <> b", "(b)«edge»()", "NOT (b)«edge»(a)", "EXISTS { MATCH (b)«edge»(y) WHERE y.x > a.x }", "COUNT { (b)«edge»() } > 1",
		"b.text CONTAINS 'ab'", "b.text =~ '.*(ab|ba)+c.*'", "b.text < a.text", "b.text > $text", "b.x IN $numbers", "b.x IN a.list", "4 / b.x > 1", "any(i IN b.list WHERE i = a.x)", "b:A",
	},
	"value": {
		"b", "b.x", "b._key", "b.text", "b.list", "[a, b]", "b {.*, a: a}", "properties(b)", "keys(b)", "labels(b)", "toUpper(b.text) + a.text", "split(b.text, 'a')",
		"[(b)«edge»(y) | y.list]", "[i IN range(1, «n») | COUNT { (b)«edge»(«label») }]", "COUNT { MATCH (b)«edge»()«edge»(y) RETURN DISTINCT y }", "b.list + a.list",
		"reduce(s = '', i IN b.list | s + toString(i))", "[y IN [a, b] WHERE (y)«edge»()«edge»(:A)]", "CASE WHEN «test» THEN b.text ELSE b.list END", "rand()",
	},
	"total": {"count(*)", "count(b)", "count(DISTINCT b.text)", "collect(b)", "collect(b.list)", "collect(DISTINCT b.text)", "max(b.text)", "min(b.list)", "percentileDisc(b.x, 0.5)", "sum(b.x)"},
	"end": {
		"RETURN «value»", "RETURN a, «value» AS v", "RETURN DISTINCT «value»", "RETURN «total»", "RETURN count(*)", "RETURN a, «total»", "RETURN b.text, «total»", "RETURN a.x",
		"RETURN «value» AS v ORDER BY v", "RETURN a, b ORDER BY b.text DESC, a.list LIMIT «n»", "RETURN b LIMIT «n»", "RETURN b.x ORDER BY b.x, a._key LIMIT 2",
		"WITH a, collect(b) AS bs UNWIND bs AS b MATCH (b)«edge»(w) RETURN w", "WITH DISTINCT b MATCH (b)«edge»(w)«edge»() RETURN count(*)", "WITH a, b WHERE «test» RETURN b",
		"WITH b LIMIT 3 MATCH (b)«edge»(w) RETURN w, COUNT { (w)--() }", "UNWIND b.list AS item RETURN item", "RETURN b AS v UNION MATCH (v«label»)«edge»() RETURN v",
		"RETURN a AS v UNION ALL UNWIND $rows AS v RETURN v", "WITH b, count(*) AS c OPTIONAL MATCH (b)«edge»(w) RETURN c, w.text",
	},
	"write": {
		"CREATE (a)-[:R {x: 1}]->(:A {x: a.x, text: b.text})", "SET a.x = b.x", "SET a.text = left(a.text + b.text, 300)", "SET a += {list: b.list}, a:B", "REMOVE a.text",
		"MERGE (m:A {x: coalesce(b.x, 0)}) ON CREATE SET m.text = $text ON MATCH SET m.list = $numbers", "MERGE (a)-[:S]->(m:C)", "MERGE (m {_key: 'n1' + toString(id(a))})",
		"WITH a, b LIMIT 1 OPTIONAL MATCH (a)-[gone]-() DELETE gone", "WITH a, b LIMIT 1 DETACH DELETE b WITH 1 AS one LIMIT 1 MATCH (a:A), (b:B)", "CREATE p = (a)-[:New]->(:New {list: $numbers})",
	},
}

var placeholder = regexp.MustCompile(`«(\w+)»`)

func expand(s randomized.Source, template string) string {
	return placeholder.ReplaceAllStringFunc(template, func(name string) string {
		return expand(s, randomized.Pick(s, grammar[strings.Trim(name, "«»")]))
	})
}

func drawText(s randomized.Source) string {
	var text strings.Builder
	for range s.IntN(200) {
		text.WriteByte("aaabc"[s.IntN(5)])
	}
	return text.String()
}

func drawParams(s randomized.Source, g *reference.Graph) gstore.Params {
	var keys, numbers, rows []any
	for range s.IntN(1 + 20*s.IntN(2) + 3) {
		keys, numbers, rows = append(keys, randomized.Pick(s, g.Nodes).Key), append(numbers, s.IntN(6)), append(rows, map[string]any{"x": s.IntN(5)})
	}
	return gstore.Params{"n": s.IntN(4), "key": randomized.Pick(s, g.Edges).Source, "keys": keys, "numbers": numbers, "rows": rows, "text": drawText(s)}
}

// drawGraph returns a graph that may have a hub, no parallel edges, or one edge out of each node.
func drawGraph(s randomized.Source, nodes int) *reference.Graph {
	g := s.Graph(nodes, nodes+s.IntN(3*nodes))
	for i := range g.Nodes {
		list := make([]schema.Value, s.IntN(6))
		for k := range list {
			list[k] = schema.IntValue(s.Int64N(5))
		}
		g.Nodes[i].Properties = g.Nodes[i].Properties.With("text", schema.StringValue(drawText(s))).With("list", schema.ListValue(list))
	}
	hub, simple, forest, seen := s.OneIn(2), !s.OneIn(3), s.OneIn(5), map[[3]string]bool{}
	var kept []schema.EdgeRecord
	for _, e := range g.Edges {
		if hub && s.OneIn(3) {
			e.Target = randomized.Key(1)
		}
		pair := [3]string{e.Source, e.Type, e.Target}
		if forest {
			pair[2] = ""
		}
		if !seen[pair] || !simple {
			seen[pair], kept = true, append(kept, e)
		}
	}
	g.Edges = kept
	return g
}

// open returns a database of g, with some indexes of every kind or none.
func open(t *testing.T, s randomized.Source, g *reference.Graph) *testdb.DB {
	db := testdb.Of(t, g)
	for i := range randomized.Pick(s, []int{0, 6, 40}) {
		a := s.Index()
		a.Name = fmt.Sprint("i", i)
		db.MustExec(a.String())
	}
	if s.OneIn(2) {
		for _, statement := range []string{"CREATE INDEX FOR ()-[e:R]-() ON (e.x)", "CREATE INDEX FOR ()-[e:R]->(n) ON (n) ORDER BY e.x", "CREATE INDEX FOR (n:A) ON (n.x)"} {
			_, _ = db.Exec(t.Context(), statement) // it may have been drawn
		}
	}
	return db
}

// createViews makes views of p, or of its edges one by one.
func createViews(t *testing.T, s randomized.Source, db *testdb.DB, p *schema.Pattern, name string) {
	parts := []*schema.Pattern{p}
	if s.OneIn(2) {
		parts = nil
		for e := s.IntN(2); e < len(p.Edges); e++ {
			parts = append(parts, randomized.Part(p, []int{e}))
		}
	}
	for i, part := range parts {
		_, _ = db.Exec(t.Context(), fmt.Sprintf("CREATE VIEW %s_%d AS %s", name, i, lower.Text(part))) // not every pattern can be one
	}
}
