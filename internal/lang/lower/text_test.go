package lower

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
)

func TestTextReadsBack(t *testing.T) {
	for _, text := range []string{
		"MATCH ()",
		"MATCH SIMULATION (d:DBA)<--(:PM)-->(:PRG)-->(d)",
		"MATCH ISOMORPHIC (a), (b)-[:T|U {w: $w}]->(:`a b` {x: 1, y: 'it\\'s'}), (`end`)",
		"MATCH (a), (b), (a)-[e]->(c) WHERE a.x IN [1, date('2020-01-01')] AND (b.x = 1 OR b.y = 2) AND e.w IS NOT NULL",
		"MATCH (x) WHERE any(y IN x.l WHERE y = x.k)",
		"MATCH DUAL SIMULATION (a:A)-[>= 2]-(b) WHERE EXISTS { (c)-->(a:B) WHERE c.x < 1 } AND NOT EXISTS { (b), (c) WHERE b.x = 1 }",
	} {
		assert.Equal(t, text, Text(lowered(t, text)))
	}
}

func TestTextInventsNamesOnlyWhereNeeded(t *testing.T) {
	above := []schema.Condition{{Property: "x", Op: schema.OpGreater, Value: schema.IntValue(1)}}
	p := &schema.Pattern{
		Mode:  schema.DualSimulation,
		Nodes: []schema.PatternNode{{}, {Name: "n1"}, {}, {}},
		Edges: []schema.PatternEdge{{Right: 1}, {Right: 2, Conditions: above}},
		Predicates: []schema.Predicate{{Focus: 3, Pattern: &schema.Pattern{
			Nodes: []schema.PatternNode{{}, {Name: "n1"}}, Edges: []schema.PatternEdge{{Right: 1}},
		}}},
	}
	assert.Equal(t, "MATCH DUAL SIMULATION (n2)-->(n1), (n2)-[e4]->(), (n3) WHERE e4.x > 1 AND EXISTS { (n3)-->(n5) }", Text(p))
}

func randomShape(random *rand.Rand) *schema.Pattern {
	p := &schema.Pattern{Mode: schema.DualSimulation}
	for u := range 1 + random.IntN(5) {
		p.Nodes = append(p.Nodes, schema.PatternNode{Labels: []string{string(rune('A' + u))}})
	}
	for range random.IntN(6) {
		p.Edges = append(p.Edges, schema.PatternEdge{
			Left: random.IntN(len(p.Nodes)), Right: random.IntN(len(p.Nodes)), Direction: schema.Direction(random.IntN(3)),
		})
	}
	return p
}

func TestTextKeepsTheOrderOfNodesAndEdges(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		p := randomShape(random)
		p.Predicates = []schema.Predicate{{Pattern: randomShape(random)}}
		again := lowered(t, Text(p))
		for _, q := range []*schema.Pattern{again, again.Predicates[0].Pattern} {
			for u := range q.Nodes {
				q.Nodes[u].Name = ""
			}
		}
		require.Equal(t, p, again, Text(p))
	}
}

func TestTextOfParts(t *testing.T) {
	p := lowered(t, "MATCH DUAL SIMULATION (a:A)<-[e:T >= 2]-(:B) WHERE 3 > a.x AND any(k IN a.l WHERE k = a.k)")
	assert.Equal(t, "(a:A)", NodeText(p, 0))
	assert.Equal(t, "(a:A)<-[e:T >= 2]-(:B)", EdgeText(p, 0))
	assert.Equal(t, "a.x < 3", ConditionText("a", p.Nodes[0].Conditions[0]))
	assert.Equal(t, "any(_self IN k.l WHERE _self = k.k)", ConditionText("k", p.Nodes[0].Conditions[1]))
}
