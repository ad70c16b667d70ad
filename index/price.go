package index

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// pricing says what the steps of a plan read at most. By the limits alone, that is a product of
// the N of its tables. For the data as it is now, k rows hold no more than the k longest, and
// lead to no more nodes than the graph has at their far ends.
type pricing struct {
	tx  *store.Tx
	now bool
	// merged is the number of runs that one stands for, if they remember what they have read.
	merged uint64
}

// candidateCount bounds the candidates of one node, over some runs of a plan.
type candidateCount struct {
	each    uint64 // in one run
	all     uint64 // in all runs together
	repeats uint64 // the most runs that have the same one
}

func (pr pricing) limit(tables ...*Index) rowLimit {
	l := rowLimit{declared: true}
	for _, x := range tables {
		sum := x.summary(pr.tx)
		n, declared := x.limit(sum)
		if pr.now {
			n = sum.longest
		}
		l = rowLimit{saturate.Add(l.n, n), l.declared && declared, l.mean + float64(sum.entries)/float64(max(1, sum.rows))}
	}
	return l
}

// read returns the entries that so many readings of an access path's rows find, if none is read more than repeats times.
func (pr pricing) read(w *accessPath, readings, repeats uint64) (entries uint64) {
	if !pr.now {
		return saturate.Mul(readings, w.table.n)
	}
	for _, x := range w.tables {
		entries = saturate.Add(entries, x.summary(pr.tx).mostRead(readings, repeats))
	}
	return entries
}

func (pr pricing) farEnds(w *accessPath) (all farEnds) {
	for _, x := range w.tables {
		ends := x.farEnds(pr.tx)
		all.nodes, all.lists = all.nodes+ends.nodes, all.lists+ends.lists
	}
	return all
}

// entries returns what an access path reads in one run.
func (pr pricing) entries(w *accessPath, sizes []uint64) uint64 {
	return pr.read(w, w.tuples(sizes), 1)
}

// distinct returns how many different nodes so many entries of an access path hold.
func (pr pricing) distinct(w *accessPath, entries uint64) uint64 {
	if !pr.now {
		return entries
	}
	return min(entries, pr.farEnds(w).nodes)
}

// labelled returns how many of so many different nodes can have some labels.
func (pr pricing) labelled(labels []string, nodes uint64) uint64 {
	for i := 0; pr.now && i < len(labels); i++ {
		x := Index{label: resolve(pr.tx.Labels(), labels[i])}
		nodes = min(nodes, uint64(x.labelSize(pr.tx)))
	}
	return nodes
}

// probes returns what it takes to probe so many pairs from the candidates at one end of an edge.
func (pr pricing) probes(edge *schema.PatternEdge, pairs uint64, from candidateCount, setting *Setting) uint64 {
	if !pr.now || setting.Staged { // each stage may have only a few partners, and probe for them all
		return pairs
	}
	var stored uint64
	for _, link := range source.LinksOf(pr.tx, edge) {
		stored += uint64(pr.tx.TypeStats(link.Type).Pairs)
	}
	return min(pairs, saturate.Add(saturate.Mul(from.all, fewPartners), saturate.Mul(from.repeats, stored)))
}

// prices is the most that some runs of a plan read, in all and for each step.
type prices struct {
	bound         Bound
	nodes         []candidateCount
	fetches       []Bound
	verifications []uint64
}

// price prices so many runs, of which at most repeats[u] have the same node in the given place u. repeats may be nil.
// It leaves out the predicates.
func (pr pricing) price(p *Plan, setting *Setting, runs uint64, repeats []uint64) prices {
	out := prices{nodes: make([]candidateCount, len(p.sizes)), fetches: make([]Bound, len(p.fetches)), verifications: make([]uint64, len(p.verifications))}
	sizes := make([]uint64, len(p.sizes))
	entriesOf := func(w *accessPath) uint64 {
		entries := saturate.Mul(runs, pr.entries(w, sizes))
		if from := out.nodes[w.places[0].other]; len(w.places) == 1 {
			return min(entries, pr.read(w, from.all, from.repeats))
		}
		return entries
	}
	for i, f := range p.fetches {
		c, reads := candidateCount{repeats: runs}, &out.fetches[i]
		switch {
		case f.lookup != nil:
			if c.each = pr.lookup(f.lookup, setting).size; pr.merged > 1 && f.lookup.varies(setting) {
				c.each = min(saturate.Mul(c.each, pr.merged), uint64(pr.tx.LabelStats(store.EveryNode).Nodes))
			}
			reads.Nodes = saturate.Mul(runs, c.each)
		case f.path != nil:
			c.each, reads.Edges = pr.distinct(f.path, pr.entries(f.path, sizes)), entriesOf(f.path)
			if reads.Nodes = min(reads.Edges, saturate.Mul(runs, c.each)); pr.now {
				c.repeats = min(runs, saturate.Mul(out.nodes[f.path.places[0].other].repeats, pr.farEnds(f.path).lists))
			}
		case repeats != nil:
			c.repeats = min(runs, repeats[f.node])
			fallthrough
		default:
			c.each = setting.Sizes[f.node]
		}
		if c.all = saturate.Mul(runs, c.each); f.lookup != nil || f.path != nil {
			c.each = pr.labelled(p.pattern.Nodes[f.node].Labels, c.each)
			c.all = min(reads.Nodes, saturate.Mul(runs, c.each))
		}
		out.nodes[f.node], sizes[f.node], out.bound = c, c.each, out.bound.Plus(*reads)
	}
	for i, v := range p.verifications {
		edge := &p.pattern.Edges[v.edge]
		left, right := out.nodes[edge.Left], out.nodes[edge.Right]
		pairs := min(saturate.Mul(left.all, right.each), saturate.Mul(right.all, left.each))
		if edge.Left == edge.Right && !p.pattern.Mode.Simulates() {
			pairs = left.all
		}
		if v.path == nil {
			out.verifications[i] = pr.probes(edge, pairs, left, setting)
		} else {
			isRead := slices.ContainsFunc(p.fetches, func(f fetch) bool { return f.path == v.path }) ||
				slices.ContainsFunc(p.verifications[:i], func(earlier verification) bool { return earlier.path == v.path })
			out.verifications[i] = v.path.verifying(v.place, entriesOf(v.path), pairs, isRead)
		}
		out.bound.Edges = saturate.Add(out.bound.Edges, out.verifications[i])
	}
	return out
}

// verifying returns what it takes to verify the edge in a place among so many entries, which may have been read already.
func (w *accessPath) verifying(place int, entries, pairs uint64, isRead bool) (reads uint64) {
	if !isRead {
		reads = entries
	}
	if !w.exact(place) {
		reads = saturate.Add(reads, min(pairs, entries))
	}
	return reads
}

// reprice sets the figures of a plan and of its steps.
func (pr pricing) reprice(p *Plan, setting *Setting) {
	for _, f := range p.fetches {
		if f.path != nil {
			f.path.table = pr.limit(f.path.tables...)
		}
	}
	for _, v := range p.verifications {
		if v.path != nil {
			v.path.table = pr.limit(v.path.tables...)
		}
	}
	one := pr.price(p, setting, 1, nil)
	for i := range p.fetches {
		f := &p.fetches[i]
		p.sizes[f.node], f.entries = one.nodes[f.node].each, one.fetches[i].Edges
		if f.lookup != nil || f.path != nil {
			f.size = one.fetches[i].Nodes
		}
	}
	for i := range p.verifications {
		p.verifications[i].reads = one.verifications[i]
	}
	one.bound.Measured = pr.now || p.Bound.Measured
	for i, predicate := range p.predicates {
		pr.reprice(predicate, p.predicateSetting(i, setting, predicate.given != 0))
		one.bound = one.bound.Plus(predicate.Bound)
	}
	p.Bound = one.bound
}

// predicateSetting returns the setting of the ith predicate, which may be matched outward from its focus.
func (p *Plan) predicateSetting(i int, setting *Setting, outward bool) *Setting {
	own := &Setting{Params: setting.Params, Varies: setting.Varies, Staged: true}
	if outward {
		own.Given, own.Sizes = 1, []uint64{p.sizes[p.pattern.Predicates[i].Focus]}
	}
	return own
}
