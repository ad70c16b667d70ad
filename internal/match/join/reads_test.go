package join

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/testing/kerneltest"
	"github.com/gstore-db/gstore/schema"
)

const leaves = 5000

// hubs is so many pattern nodes, each of which is a hub that lists all the leaves, and then a node for a leaf.
func hubs(n int, leafDomain *match.Set) *kerneltest.Case {
	c := new(kerneltest.Case)
	for u := range n {
		hub, pairs := uint32(leaves+u), kerneltest.Pairs{}
		for v := range uint32(leaves) {
			pairs[[2]uint32{hub, v}] = 1
		}
		c.Domains, c.Edges = append(c.Domains, match.Range(hub, hub+1)), append(c.Edges, kerneltest.Edge{Left: u, Right: n, Pairs: pairs, Form: kerneltest.Lazy})
	}
	c.Domains = append(c.Domains, leafDomain)
	return c
}

// fromHubs starts a join from the hubs, and takes at most limit rows.
func fromHubs(p *match.Problem, demand Demand, limit int) (count uint64) {
	demand.Given = schema.FirstNodes(len(p.Domains) - 1)
	j := New(p, demand)
	for u := range demand.Given.All() {
		j.Nodes[u] = uint32(leaves + u)
	}
	j.Start()
	for n := uint64(1); n > 0 && limit > 0; limit-- {
		n = j.Next()
		count += n
	}
	return count
}

func TestAConsumerThatStopsEarlyReadsAboutWhatItUses(t *testing.T) {
	for name, c := range map[string]*kerneltest.Case{
		"any leaf":       hubs(1, match.Range(0, leaves)),
		"most leaves":    hubs(1, match.Range(3, leaves)),
		"a small domain": hubs(1, match.Range(4700, leaves)),
		"two hubs":       hubs(2, match.Range(0, leaves)),
	} {
		p := c.Problem(t.Context())
		require.EqualValues(t, 10, fromHubs(p, Demand{Nodes: schema.FirstNodes(len(p.Domains))}, 10), name)
		require.LessOrEqual(t, p.Meter.Edges, int64(64), name)
		require.EqualValues(t, len(c.Edges)+10, p.Meter.Steps, name)

		p = c.Problem(t.Context())
		require.Positive(t, fromHubs(p, Demand{Existence: true}, 1), name)
		require.LessOrEqual(t, p.Meter.Edges, int64(32), name)
	}
}

// scanOnly is a domain that must not be read whole.
type scanOnly struct {
	match.Domain
	t *testing.T
}

func (d scanOnly) All() *match.Set {
	d.t.Error("the domain is read whole")
	return d.Domain.All()
}

func TestADomainMuchSmallerThanTheListIsScannedInChunks(t *testing.T) {
	p := hubs(1, match.Range(4700, leaves)).Problem(t.Context())
	p.Domains[1] = scanOnly{p.Domains[1], t}
	require.EqualValues(t, 10, fromHubs(p, Demand{Nodes: schema.FirstNodes(2)}, 10))
}

func TestReadingInChunksReadsNoListTwice(t *testing.T) {
	c := hubs(3, match.Range(0, leaves))
	c.Edges, c.Absent = c.Edges[:2], c.Edges[2:]
	for v := range uint32(leaves / 2) {
		delete(c.Absent[0].Pairs, [2]uint32{leaves + 2, 2 * v})
	}
	p := c.Problem(t.Context())
	require.EqualValues(t, leaves/2, fromHubs(p, Demand{Nodes: schema.FirstNodes(4)}, leaves))
	require.InEpsilon(t, 2.5*leaves, p.Meter.Edges, 0.1, "the first chunks probe the other lists")
}

func TestALastEdgeToAnyNodeIsCountedByItsLength(t *testing.T) {
	c := hubs(1, match.Range(0, leaves+1))
	p := c.Problem(t.Context())
	require.EqualValues(t, leaves, fromHubs(p, Demand{}, 1))
	require.EqualValues(t, 1, p.Meter.Edges)

	c.Edges[0].Pairs[[2]uint32{leaves, leaves}], c.DistinctNodes = 1, [][2]int{{0, 1}}
	p = c.Problem(t.Context())
	require.EqualValues(t, leaves, fromHubs(p, Demand{}, 1))
	require.EqualValues(t, 2, p.Meter.Edges, "and a probe for the node that it must differ from")
}

func TestRowsThatReadNothingStopAtALimitOnWork(t *testing.T) {
	const limit = 10_000
	some := match.Range(0, 200)
	c := &kerneltest.Case{Domains: []*match.Set{some, some, some}, DistinctNodes: [][2]int{{0, 1}, {1, 2}, {0, 2}}}
	for name, run := range map[string]func(*match.Problem){
		"enumerated":  func(p *match.Problem) { collect(map[[4]uint32]uint64{}, New(p, Demand{Nodes: 7}), 0) },
		"depth first": func(p *match.Problem) { j := inOrder(p); j.count(j.independent[0]) },
		"in batches":  func(p *match.Problem) { inOrder(p).countInBatches(0, 0) },
	} {
		p := c.Problem(t.Context())
		p.Meter.LimitWork(limit)
		run(p)
		require.ErrorIs(t, p.Meter.Err(), schema.ErrRefused, name)
		require.Less(t, p.Meter.Steps, int64(limit+2*BatchRows), name)
	}
}

func TestACountThatDependsOnOneNodeIsMadeOnceForIt(t *testing.T) {
	in, out := kerneltest.Pairs{}, kerneltest.Pairs{}
	for v := range uint32(100) {
		in[[2]uint32{v, 0}], out[[2]uint32{0, v}] = 1, 1
	}
	all := match.Range(0, 100)
	c := &kerneltest.Case{Domains: []*match.Set{all, all, all, all}, Edges: []kerneltest.Edge{
		{Left: 0, Right: 1, Pairs: in}, {Left: 1, Right: 2, Pairs: out}, {Left: 2, Right: 3, Pairs: in},
	}}
	j := inOrder(c.Problem(t.Context()))
	require.EqualValues(t, 100*100, j.count(j.independent[0]))
	require.EqualValues(t, 3*100, j.Meter.Edges)
}

func TestAFailureIsNotRepeatedForNodesThatPlayNoPartInIt(t *testing.T) {
	// The hub has 30 leaves to choose three from, and one other neighbour where two are needed.
	many, one := kerneltest.Pairs{}, pairsOf(0, 40)
	for v := range uint32(30) {
		many[[2]uint32{0, 1 + v}] = 1
	}
	c := &kerneltest.Case{Domains: []*match.Set{match.Range(0, 1)}}
	for i, pairs := range []kerneltest.Pairs{many, many, many, one, one} {
		c.Domains, c.Edges = append(c.Domains, match.Range(0, 50)), append(c.Edges, kerneltest.Edge{Right: 1 + i, Pairs: pairs})
		for u := range 1 + i {
			c.DistinctNodes = append(c.DistinctNodes, [2]int{u, 1 + i})
		}
	}
	j := inOrder(c.Problem(t.Context()))
	require.Zero(t, j.count(j.independent[0]))
	require.Less(t, j.Meter.Steps, int64(10))
}
