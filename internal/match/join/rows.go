package join

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// Rows is some rows of a join, as columns.
type Rows struct {
	// Nodes and Edges are by position in the pattern. Only those that are wanted are filled.
	Nodes  [][]uint32
	Edges  [][]schema.EdgeID
	Counts []uint64

	nodes []int // those that are wanted or are the end of a wanted edge
	lists [][]uint32
}

// Fill sets rows to the next rows, most of them at most. There are none at the end.
func (j *Join) Fill(rows *Rows, most int) {
	rows.start(j)
	for len(rows.Counts) < most {
		count := j.Next()
		if count == 0 {
			break
		}
		for _, u := range rows.nodes {
			rows.Nodes[u] = append(rows.Nodes[u], j.Nodes[u])
		}
		for _, e := range j.demand.Edges {
			rows.Edges[e] = append(rows.Edges[e], j.Bound[e])
		}
		if rows.Counts = append(rows.Counts, count); j.endsPlainly() {
			first := len(rows.Counts)
			j.takeCandidates(rows, count, most)
			j.takeLists(rows, most)
			j.addEdges(rows, first)
		}
	}
}

func (r *Rows) start(j *Join) {
	r.nodes, r.Counts = slices.AppendSeq(r.nodes[:0], (j.demand.Nodes|j.EndsOf(j.demand.Edges)).All()), r.Counts[:0]
	for u := range vector.Resize(&r.Nodes, len(j.Nodes)) {
		r.Nodes[u] = r.Nodes[u][:0]
	}
	for e := range vector.Resize(&r.Edges, len(j.Edges)) {
		r.Edges[e] = r.Edges[e][:0]
	}
}

// isPlain reports whether each candidate of s makes one row, as it stands.
func (s *step) isPlain() bool {
	return s.uniform && !s.weighted && !s.given && len(s.distinct)+len(s.edgeGroups) == 0
}

// endsPlainly reports whether the last step is plain, and the only wanted edge, if any, is the one stored edge that leads to it.
func (j *Join) endsPlainly() bool {
	if len(j.steps) == 0 || !j.steps[len(j.steps)-1].isPlain() {
		return false
	}
	edges := j.steps[len(j.steps)-1].backEdges
	return len(j.enumerated) == 0 || len(j.enumerated) == 1 && len(edges) == 1 && edges[0].Edge == j.enumerated[0] && match.UnweightedSlabs(edges[0].Out) != nil
}

// takeCandidates adds a row for each candidate of the last step.
func (j *Join) takeCandidates(rows *Rows, count uint64, most int) {
	last := j.steps[len(j.steps)-1]
	n := min(len(last.candidates), most-len(rows.Counts))
	rows.Nodes[last.node] = append(rows.Nodes[last.node], last.candidates[:n]...)
	last.candidates, last.prefetched = last.candidates[n:], max(0, last.prefetched-n)
	j.complete(rows, n, count)
}

// complete gives n new rows their count, and the nodes that they have in common.
func (j *Join) complete(rows *Rows, n int, count uint64) {
	rows.Counts = repeat(rows.Counts, count, n)
	for _, u := range rows.nodes {
		rows.Nodes[u] = repeat(rows.Nodes[u], j.Nodes[u], len(rows.Counts)-len(rows.Nodes[u]))
	}
	j.Meter.Step(n)
}

func repeat[T any](s []T, value T, n int) []T {
	s = slices.Grow(s, n)
	vector.Fill(s[len(s):len(s)+n], value)
	return s[:len(s)+n]
}

// takeLists goes on from an exhausted last step. It adds the whole list of each further candidate of the step before, while those fit.
func (j *Join) takeLists(rows *Rows, most int) {
	if len(j.steps) < 2 {
		return
	}
	owner, last := j.steps[len(j.steps)-2], j.steps[len(j.steps)-1]
	if len(last.candidates)+len(last.untested)+len(last.absent) > 0 || last.resume != match.End || len(last.backEdges) != 1 || !owner.isPlain() {
		return
	}
	a := &last.backEdges[0]
	slabs, before := match.UnweightedSlabs(a.Out), len(rows.Counts)
	if slabs == nil || a.From != owner.node {
		return
	}
	const group = 64
	owners, ids, inDomain := rows.Nodes[owner.node], rows.Nodes[last.node], a.InDomain(j.Problem)
	owners, ids = vector.Resize(&owners, most), vector.Resize(&ids, most)
	n := before
	for full := false; !full && len(owner.candidates) > 0; {
		lists := vector.Resize(&rows.lists, min(group, len(owner.candidates)))
		slabs.Gather(lists, owner.candidates[:len(lists)])
		taken, entries := 0, 0
		for i, list := range lists {
			// For a long list the domain may be the better start.
			if full = n+len(list) > most || len(list) > probeLength; full {
				break
			}
			if taken, entries = taken+1, entries+len(list); !inDomain && len(list) > 0 {
				list = last.domain.Keep(&last.buf, list)
			}
			v, toOwners, toIDs := owner.candidates[i], owners[n:][:len(list)], ids[n:][:len(list)]
			for k, id := range list {
				toOwners[k], toIDs[k] = v, id
			}
			n += len(list)
		}
		slabs.CountReads(entries)
		owner.candidates, owner.prefetched = owner.candidates[taken:], max(0, owner.prefetched-taken)
		full = j.Meter.Step(taken) || j.Meter.Stop(entries) || full
	}
	clear(rows.lists)
	rows.Nodes[owner.node], rows.Nodes[last.node] = owners[:n], ids[:n]
	j.complete(rows, n-before, owner.weight)
}

// addEdges gives the rows from first on the edge between their ends.
func (j *Join) addEdges(rows *Rows, first int) {
	for _, e := range j.demand.Edges {
		// All have one type and one direction, so any pair of nodes shows those.
		sample := j.Edges[e].Between(nil, 0, 1)[0]
		sources, targets := rows.Nodes[j.Edges[e].Left], rows.Nodes[j.Edges[e].Right]
		if sample.Source != 0 {
			sources, targets = targets, sources
		}
		edges := slices.Grow(rows.Edges[e], len(rows.Counts)-first)[:len(rows.Counts)]
		for i := first; i < len(edges); i++ {
			edges[i] = schema.EdgeID{Type: sample.Type, Source: sources[i], Target: targets[i]}
		}
		rows.Edges[e] = edges
		j.Meter.Stop(len(edges) - first) // a pair with one edge has been counted as its row
	}
}

// ScannedNode returns the node that the join binds first, if all the rest follows from its values, so that those can be shared out.
func (j *Join) ScannedNode() (u int, ok bool) {
	if len(j.steps) == 0 || j.demand.Given != 0 || len(j.independent) > 0 {
		return 0, false
	}
	return j.steps[0].node, true
}

// StartWith is Start for only some members of the domain of the scanned node.
func (j *Join) StartWith(ids []uint32) {
	j.Start()
	first := j.steps[0]
	first.candidates, first.resume = ids, match.End
	j.filterCandidates(first)
}
