package quotes

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/testing/randomized"
)

var vias = []gstore.Via{gstore.ViaAuto, gstore.ViaGraph, gstore.ViaBounded, gstore.ViaViews}

func TestNoPatternPassesItsQuote(t *testing.T) {
	var c census
	eachSeed(t, 12, func(t *testing.T, s randomized.Source) {
		g := drawGraph(s, randomized.Pick(s, []int{6, 12, 40}))
		db := open(t, s, g)
		for i := range 12 {
			p := s.Pattern(randomized.Modes[i%4], 1+s.IntN(4))
			if s.OneIn(2) {
				randomized.Pin(p, s.IntN(len(p.Nodes)), randomized.Pick(s, g.Edges).Source)
			}
			if s.OneIn(3) {
				createViews(t, s, db, p, fmt.Sprint("v", i))
			}
			ends := []string{"MATCHES", randomized.Pick(s, p.Nodes).Name}
			if !p.Mode.Simulates() {
				ends = append(ends, "count(*)", p.Nodes[0].Name+", count(*)")
			}
			if len(p.Edges) > 0 {
				e := randomized.Pick(s, p.Edges)
				ends = append(ends, e.Name, "DISTINCT "+p.Nodes[e.Left].Name+", "+p.Nodes[e.Right].Name+".x")
			}
			for _, end := range ends {
				c.hold(t, db, lower.Text(p)+" RETURN "+end, gstore.ViaAuto)
				c.hold(t, db, lower.Text(p)+" RETURN "+end, randomized.Pick(s, vias[1:]))
			}
		}
	})
	c.requireVariety(t, 0.4)
	for _, via := range []gstore.Via{gstore.ViaGraph, gstore.ViaBounded, gstore.ViaViews, gstore.ViaMixed} {
		require.Greater(t, c.via[via], 4, "answers via %s", via)
	}
}

func TestNoQueryPassesItsQuoteAsTheGraphChanges(t *testing.T) {
	var c census
	eachSeed(t, 12, func(t *testing.T, s randomized.Source) {
		g := drawGraph(s, randomized.Pick(s, []int{5, 8, 20}))
		db := open(t, s, g)
		for range 40 {
			// The second run follows a plan that was made for other parameters, and perhaps for other data.
			query := expand(s, "«start» «step» «end»")
			for _, via := range []gstore.Via{gstore.ViaAuto, gstore.ViaAuto, randomized.Pick(s, vias[1:3])} {
				c.hold(t, db, query, via, drawParams(s, g))
				if s.OneIn(20) {
					_, _ = db.Try(expand(s, "MATCH (a {_key: $key})«edge»(b) WITH a, b LIMIT 2 «write» RETURN 1"), drawParams(s, g)) // some break a constraint
				}
			}
		}
	})
	c.requireVariety(t, 0.4)
	require.Greater(t, c.via[gstore.ViaBounded], 20)
}

func TestNoStatementThatWritesPassesItsQuote(t *testing.T) {
	var c census
	eachSeed(t, 20, func(t *testing.T, s randomized.Source) {
		g := drawGraph(s, randomized.Pick(s, []int{5, 10}))
		db := open(t, s, g)
		for range 8 {
			after := randomized.Pick(s, []string{"RETURN a", "RETURN a.text, count(*)", "WITH a «step» «end»"})
			c.hold(t, db, expand(s, "«start» MATCH (a)«edge»(b) WITH a, b LIMIT 6 «write» "+after), drawParams(s, g))
		}
	})
	c.requireVariety(t, 0.4)
}
