package quotes

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/price"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// A random statement has slack in one price that hides an error in another. Here every node is as bad as the worst,
// and each statement spends most of its work by one rule.
const evenGraph = `
	UNWIND range(0, 11) AS i CREATE (:N {_key: 'n' + i, i: i, same: 1, text: $text, list: range(1, 40)});
	MATCH (a:N), (b:N) WHERE (b.i - a.i + 12) % 12 IN [1, 2, 3, 4] CREATE (a)-[:R {x: 1}]->(b);
	MATCH (a:N), (b:N) WHERE (b.i - a.i + 12) % 12 = 1 UNWIND range(1, 3) AS k CREATE (a)-[:P {x: 1}]->(b);
	MATCH (a:N), (b:N) WHERE b.i = a.i + 1 CREATE (a)-[:NEXT {x: 1}]->(b);
	CREATE INDEX FOR (n:N) ON (n.same); CREATE INDEX FOR (n:N) ON (n.i);
	CREATE INDEX FOR (:N)-[:R]->(n:N) ON (n); CREATE INDEX FOR (:N)<-[:R]-(n:N) ON (n)`

var ruleValues = strings.Split(strings.NewReplacer("\n\t", "¦", "; ", "¦").Replace(`a.list; a.i; a:N; [a.list, a.list]; {k: $list}; a {.*}; a {.list}; a['list']; $list[1..2]
	$list[0..39]; $text = a.text; $list < a.list; $list + $list; $text + $text; -1 IN a.list; -1 IN $list; -1 IN $list[0..9]; $text STARTS WITH a.text; $text CONTAINS 'z'
	$text =~ '(a|b)*c'; 'a' =~ $pattern; CASE $list WHEN $list THEN 1 END; [x IN $list | $list]; all(x IN $list WHERE true); reduce(s = [], x IN $list | s + x)
	reduce(s = '', x IN $list[0..9] | s + $text); size($text); reverse($text); reverse($list); tail($list); trim($blank); right($text, 900); toUpper($greek); toInteger($text)
	toStringList($list); date($day); datetime($zoned); range(1, size($list)); replace($text, 'a', $pattern); split($text, ''); labels(a); keys(a); properties(a); elementId(a)
	a:N:N:N; $list[0..9]; elementId(a) + elementId(a) + elementId(a); datetime($zoned + ''); a {.*}.i; reduce(s = 0, x IN $list | [x, $list])
	round($half, 1); size(head([$text])); size(coalesce(null, $text)); a.i + a.i + a.i + a.i + a.i + a.i + a.i + a.i + a.i`), "¦")

var ruleStatements = strings.Split(strings.ReplaceAll(`MATCH (a:N) RETURN a; MATCH (a:N) RETURN [a, a, a]; UNWIND $list AS i RETURN $long; UNWIND [$list, $list] AS l RETURN 1
	MATCH (a:N) WITH a WHERE rand() < 2 AND a.list = $list RETURN 1; UNWIND $list AS i RETURN DISTINCT $text; UNWIND $list AS i WITH i, $list AS l RETURN i, l, count(*)
	UNWIND $list AS i RETURN collect($list); UNWIND $list AS i RETURN count(DISTINCT $text); UNWIND $list AS i RETURN max($list); UNWIND $list AS i RETURN percentileDisc(i * 7 % 40, 1)
	UNWIND $list AS i RETURN i ORDER BY $long + i % 7; MATCH (a:N) WITH a, a.list AS l ORDER BY a.text RETURN size(l); MATCH (a:N)-[:R]->()-[:R]->() RETURN 1
	MATCH (a:N)-[:R]->(b:N)-[:R]->(c:N) RETURN c; MATCH (a:N)-[:R]->(b:N)-[:R]->(c:N) RETURN count(*); MATCH (:N {i: 1})-[:R]->(b:N)-[:R]->(c:N)-[:R]->(d:N) RETURN count(DISTINCT d)
	MATCH (a:N)-[:R]->(b)-[:R]->(c)<-[:R]-(a) RETURN count(*); MATCH (a:N)-[:R]->(b) WHERE NOT (b)-[:P]->(a) RETURN count(*); MATCH (a:N)-[e:P]->()-[f:P]->() RETURN e, f
	MATCH (a:N)-[e:R]->(b:N) WHERE size(range(e.x, 0)) + size(reverse($text)) > 0 RETURN b; MATCH (a:N) WHERE a.list = $list RETURN count(*); MATCH (a:N), (b:N) WHERE a.list = b.list OR a = b RETURN count(*)
	MATCH (a:N)-[:R]->(b:N) WHERE b.text =~ '(a|b)*' RETURN b; MATCH (a:N {same: 1}) RETURN count(a.i); MATCH (a:N) WHERE a.i IN $list RETURN a; MATCH (a) WHERE a._key IN $keys RETURN a
	UNWIND $list AS i MATCH (a:N) WHERE a.i >= i - 99 RETURN a; MATCH (a:N) RETURN a ORDER BY a.i LIMIT 9; UNWIND $list AS i MATCH (a:N) RETURN 1; MATCH ()-[:R]->() RETURN rand()
	MATCH (a:N) RETURN COUNT { (a)-[:R]->() }; MATCH (a:N) RETURN [(a)-[:R]->(b) | $list]; MATCH (a:N) OPTIONAL MATCH (a)-[:R]->(b) RETURN b; MATCH (a:N) MATCH (b:N) WHERE b.text = a.text RETURN b
	MATCH (a:N) RETURN a UNION ALL MATCH (a:N) RETURN a; MATCH (a {_key: 'n0'})-[:R]->(b) RETURN b LIMIT 4; MATCH ()-[e:R]->() WITH e MATCH (a)-[e]-(b) RETURN a, b
	MATCH (a:N)-[:R*1..3]->(b) RETURN count(b); MATCH (a:N)-[:R*1..2]->(b) RETURN DISTINCT a, b; MATCH p = (a {_key: 'n0'})-[:NEXT*]->(b) RETURN length(p); MATCH (a {_key: 'n0'})-[r:NEXT*]->(b) RETURN r
	MATCH (a:N)-[r:R*1..2]->(b) WHERE all(e IN r WHERE e.x + size($text) > 0) RETURN count(*); MATCH (a {_key: 'n0'}), (b {_key: 'n11'}) MATCH p = shortestPath((a)-[:NEXT*]->(b)) RETURN length(p)
	MATCH (a:N)-[:R]->(b) WITH collect(b) AS bs UNWIND bs AS b MATCH (b)-[:R]->(c) RETURN c; MATCH SIMULATION (a:N)-[e:R]->(b:N) RETURN MATCHES; MATCH (a:N)-[e:R]->(b:N) RETURN MATCHES
	MATCH p = (a {_key: 'n0'})-[:R]->()-[:R]->()-[:R]->() RETURN size(nodes(p)) + size(nodes(p)) + size(relationships(p)) + size(relationships(p))
	MATCH (a:N)-[r:R*2]->(b) RETURN size(r); MATCH (a:N)-[r:R*1]->()-[s:R*1]->() RETURN count(*); UNWIND $list AS i MATCH (a {_key: 'absent'}) RETURN a
	UNWIND $list AS i MATCH (a:N) WHERE a.i > 99 + i RETURN count(*); MATCH (a:N) WITH a, a.list AS l RETURN l, count(*); MATCH (a:N) RETURN COUNT { (a)-[:P]->() }
	MATCH (a:N)-[r:R*1]->(b) WHERE all(e IN r WHERE 1 / (e.x - 1) + size($text) > 0 OR size($text) > 0) AND b.i > 99 RETURN a
	MATCH (a:N), (b:N) MATCH p = shortestPath((a)-[:R*]->(b)) RETURN count(*); MATCH (a:N), (b:N) MATCH (a)-[:R*2]->(b) RETURN count(*)
	MATCH (a:N)-[:R]->(b:N) WHERE NOT (b)-[:R]->(a) AND NOT (b)-[:NEXT]->(a) AND NOT (b)-[:P]->(a) RETURN count(*); MATCH (a:N) WHERE size($text) + 1 / (a.same - 1) > 0 RETURN a
	MATCH (a:N {same: 1})-[e:R]->(b:N) WHERE size(reverse($text)) + e.x > 0 RETURN count(*); MATCH (a:N {same: 1})-[:R]->(b:N), (a)-[:NEXT]->(b) RETURN count(*)
	MATCH (a:N {same: 1})-[:R]->(b:N)-[:R]->(c:N) WHERE c.list = $list RETURN c LIMIT 999; MATCH (a:N {same: 1}) WITH a MATCH (a)-[:R]->(b:N) WHERE a.list = $list RETURN b
	MATCH DUAL SIMULATION (a:N)-[:NEXT]->(a) RETURN MATCHES; MATCH DUAL SIMULATION (a:N)-[:R >= 4]->(a) RETURN a; MATCH (a:N)-[e:R]->(b:N)-[:R]->(c:N)<-[:R]-(a) RETURN MATCHES
	MATCH (a:N)-[:R]->(b) OPTIONAL MATCH (b)-[:NEXT]->() RETURN count(*); MATCH (a:N) MATCH (a)-[:R]->(b:N)-[:NEXT]->(:N) RETURN a, count(*); MATCH (a:N)-[e:R]-(b)-[f:R]-(a) RETURN count(*)
	MATCH (a:N) WITH a, a.list AS l CREATE (:L) WITH l MATCH (k:L) RETURN size(l) LIMIT 1
	UNWIND $list AS i CREATE (:M {list: $list}); MATCH (m:M) SET m.list = $list; UNWIND $list AS i MERGE (:K {i: i}); MATCH (m:M) CREATE (m)-[:T]->(:K) WITH count(*) AS n MATCH ()-[:T]->(k) RETURN k
	MATCH (m:M) DETACH DELETE m; MATCH (k:K) DELETE k`, "\n\t", "; "), "; ")

func ruleParams() gstore.Params {
	list, keys := make([]any, 40), make([]any, 40)
	for i := range list {
		list[i], keys[i] = i+1, fmt.Sprint("absent", i)
	}
	return gstore.Params{
		"list": list, "keys": keys, "text": strings.Repeat("a", 1024), "long": strings.Repeat("a", 20<<10), "blank": strings.Repeat(" ", 1024), "greek": strings.Repeat("ω", 512),
		"pattern": "[a-z]{30}", "day": "2020-01-02", "zoned": "2020-01-02T03:04[UTC]", "half": 0.55,
	}
}

// eachRuleCase calls check for each statement, under the vias that read in different ways.
func eachRuleCase(t *testing.T, check func(db *testdb.DB, query string, options []gstore.QueryOption)) {
	db, params := testdb.New(t), ruleParams()
	_, err := db.Exec(t.Context(), evenGraph, params)
	require.NoError(t, err)
	for _, value := range ruleValues {
		check(db, "MATCH (a:N) WITH a WHERE rand() < 2 AND ("+value+") IS NULL RETURN count(*)", []gstore.QueryOption{params})
	}
	for _, query := range ruleStatements {
		if strings.Contains(query, "count(*)") && !strings.Contains(query, "CREATE") {
			usual := match.LargeCost
			match.LargeCost = 50
			check(db, query+" // planned as a large one", []gstore.QueryOption{params, gstore.ViaGraph})
			match.LargeCost = usual
		}
		check(db, query, []gstore.QueryOption{params, gstore.ViaGraph})
		if strings.Contains(query, "{i: 1}") || strings.Contains(query, "{same: 1}") {
			check(db, query, []gstore.QueryOption{params, gstore.ViaBounded})
		}
	}
}

func TestEachRuleCoversTheWorkThatItIsFor(t *testing.T) {
	set(t, &price.Allowed, price.Allowance{})
	eachRuleCase(t, func(db *testdb.DB, query string, options []gstore.QueryOption) {
		price.Allowed.LookAhead = 0
		blind := quoteOf(t, db, query, options...)
		price.Allowed.LookAhead = 800
		quote := min(blind, quoteOf(t, db, query, options...))
		answer, _ := db.Try(query, options...) // some are meant to fail on the data
		require.LessOrEqual(t, answer.Work, quote, query)
	})
}

func TestEveryFunctionHasAPrice(t *testing.T) {
	set(t, &price.Allowed, price.Allowance{})
	db := testdb.New(t, "CREATE (:N)-[:R]->()")
	for _, name := range expr.Functions() {
		priced := false
		for _, args := range []string{"", "$v", "$v, $v", "$v, $v, $v"} {
			if plan, err := db.Explain(t.Context(), "RETURN "+name+"("+args+")", gstore.Params{"v": 1}); err == nil {
				require.Less(t, *plan.Quote, int64(1000), name)
				priced = true
			}
		}
		require.True(t, priced, name)
	}
}
