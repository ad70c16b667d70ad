package index

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// For a consumer that may stop early, the subgraph comes in stages. A step that would read more than its
// allowance splits the candidates of one node in two, and leaves the second part for later. Each match is on one
// side of each split, and so in just one stage. The allowance grows with the work done, so the stages are few.

// firstAllowance is how many entries each step of the first stage may read.
const firstAllowance = 32

// split divides the candidates of a node.
type split struct {
	node int
	// The second part begins at a step, with these candidates for the nodes before it. If the step is that of
	// node, from is where it goes on: at an id in a row, or a position in a look-up.
	step int
	ids  [][]uint32
	from uint32

	inSecond bool
	blamed   schema.NodeSet // for the end of the first part
}

func (f *Fetcher) allowance() int { return max(firstAllowance, f.work/len(f.plan.fetches)) }

// Next fetches the next stage that has a candidate for every node, and reports whether there is one. It leaves
// out those that have the same candidates as this one for all the nodes that matter. It resets the binding.
func (f *Fetcher) Next(matter schema.NodeSet) bool {
	var blamed schema.NodeSet
	for u := range matter.All() {
		blamed |= f.ancestors[u]
	}
	for ok := false; !ok; {
		s := f.backjump(blamed)
		if s == nil || f.run.Meter.Stop(1) {
			return false
		}
		f.resume(s)
		blamed, ok = f.fetchFrom(s.step, s.from)
	}
	return true
}

// backjump returns the split whose second part comes next, given that nothing more is to be had from the
// present candidates of the blamed nodes. The splits of other nodes cannot change that.
func (f *Fetcher) backjump(blamed schema.NodeSet) *split {
	for ; len(f.splits) > 0; f.splits = f.splits[:len(f.splits)-1] {
		switch s := &f.splits[len(f.splits)-1]; {
		case !blamed.Has(s.node):
		case s.inSecond:
			blamed |= s.blamed
		default:
			s.inSecond, s.blamed = true, blamed
			return s
		}
	}
	return nil
}

func (f *Fetcher) resume(s *split) {
	f.binding.Reset()
	for _, rows := range f.rows {
		rows.read = false
	}
	for _, step := range f.plan.fetches[:s.step] {
		if f.narrow(step.node, s.ids[step.node]); step.path != nil {
			f.rows[step.path].read = true
		}
	}
}

func (f *Fetcher) narrow(u int, ids []uint32) {
	f.ids[u], f.work = ids, f.work+len(ids)
	f.sets[u].Reset(ids)
}

func (f *Fetcher) split(u, step int, from uint32) *split {
	f.remember()
	f.splits = append(f.splits, split{node: u, step: step, ids: slices.Clone(f.ids), from: from})
	return &f.splits[len(f.splits)-1]
}

// lookUpPart returns what this stage takes of the look-up of a step, from a position on.
func (f *Fetcher) lookUpPart(step int, from uint32) []uint32 {
	end := int(from) + f.allowance()
	ids, all := f.finders[step].First(end)
	if !all || len(ids) > end {
		f.split(f.plan.fetches[step].node, step, uint32(end))
	}
	return ids[from:min(end, len(ids))]
}

// limitRows splits until the rows of a step fit the allowance, and returns the id before which to read them.
func (f *Fetcher) limitRows(step int, from uint32) (to uint32) {
	w := f.plan.fetches[step].path
	for from > 0 || !f.fits(w) {
		u := slices.MaxFunc(w.places, func(a, b incidentEdge) int { return len(f.ids[a.other]) - len(f.ids[b.other]) }).other
		if ids := f.ids[u]; len(ids) > 1 {
			f.split(u, step, 0).ids[u] = ids[len(ids)/2:]
			f.narrow(u, ids[:len(ids)/2])
			continue
		}
		f.remember()
		to = match.End
		f.eachRow(w, func(r storedRow) bool {
			to = min(to, f.prefixOf(r).after(from, f.allowance()))
			return true
		})
		if to != match.End {
			f.split(w.node, step, to)
		}
		return to
	}
	return match.End
}

// fits reports whether the rows of an access path are within the allowance, by their stored lengths.
func (f *Fetcher) fits(w *accessPath) bool {
	left := f.allowance()
	f.eachRow(w, func(r storedRow) bool {
		left -= max(1, r.len())
		return left >= 0
	})
	return left >= 0
}
