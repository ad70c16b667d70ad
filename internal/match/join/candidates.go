package join

import "github.com/gstore-db/gstore/internal/match"

// A list is probed, rather than read, if it is this long and this many times the candidates.
const (
	probeLength = 256
	probeRatio  = 16
)

// open finds the candidates of s for the nodes bound so far.
func (j *Join) open(s *step) {
	s.resume, s.weighted, s.prefetched, s.driver, s.untested = match.End, false, 0, -1, nil
	switch {
	case s.given:
		s.candidates = s.domain.Keep(&s.buf, append(match.Buffer(&s.buf, 1)[:0], j.Nodes[s.node]))
	case len(s.backEdges) == 0:
		s.candidates, s.resume, s.chunkSize = nil, 0, 1
		return
	default:
		s.driver = j.chooseDriver(s)
	}
	// One witness is enough, and is likely to be among the first few.
	const few = 16
	if j.demand.Existence && len(s.candidates) > 2*few {
		s.candidates, s.untested, s.chunkSize = s.candidates[:few], s.candidates[few:], 4*few
	}
	j.filterCandidates(s)
}

// filterCandidates keeps the candidates that meet the other back edges, the absent edges and the domain.
func (j *Join) filterCandidates(s *step) {
	for i := range s.backEdges {
		if i != s.driver && len(s.candidates) > 0 {
			j.intersect(s, &s.backEdges[i])
		}
	}
	if j.dropAbsent(s); s.driver >= 0 && len(s.candidates) > 0 && !j.inDomain(&s.backEdges[s.driver]) {
		s.candidates = s.domain.Keep(&s.buf, s.candidates) // last, as it may read records
	}
}

func (j *Join) inDomain(a *backEdge) bool {
	if a.Reversed {
		return j.Edges[a.Edge].BackwardInDomain
	}
	return j.Edges[a.Edge].ForwardInDomain
}

// chooseDriver starts the candidates from the shortest list and returns its back edge, or from
// the domain if that is much smaller, and returns -1.
func (j *Join) chooseDriver(s *step) int {
	driver := 0
	if len(s.backEdges) == 1 && j.inDomain(&s.backEdges[0]) {
		s.candidates = j.read(s, &s.backEdges[0])
		return driver
	}
	for i := range s.backEdges {
		a := &s.backEdges[i]
		a.length = a.Out.Len(j.Nodes[a.From])
		a.reused = j.usesBitmaps && len(s.backEdges) > 1 && a.bitmap.isReused(j.Nodes[a.From])
		if a.drivingCost() < s.backEdges[driver].drivingCost() {
			driver = i
		}
	}
	a := &s.backEdges[driver]
	if a.length > probeLength {
		if scan, _ := s.domain.Estimate(); scan*probeRatio < float64(a.length) {
			s.candidates = s.domain.All().IDs()
			return -1
		}
	}
	s.candidates = j.read(s, a)
	return driver
}

// drivingCost keeps a reused list for testing others against, unless it is much shorter than they are.
func (a *backEdge) drivingCost() int {
	if a.reused {
		return a.length * match.GallopRatio
	}
	return a.length
}

func (j *Join) read(s *step, a *backEdge) []uint32 {
	a.ids, a.weights = a.Out.Weighted(j.Nodes[a.From])
	j.weights[a.Edge] = 1
	s.weighted = s.weighted || a.weights != nil
	j.Meter.Stop(len(a.ids))
	return a.ids
}

func worthProbing(candidates, length int) bool {
	return candidates == 1 || length > probeLength && length > probeRatio*candidates
}

func (j *Join) intersect(s *step, a *backEdge) {
	v := j.Nodes[a.From]
	if !s.given && !worthProbing(len(s.candidates), a.length) {
		if list := j.read(s, a); a.reused && len(list) > 0 {
			s.candidates = a.bitmap.keep(&s.buf, s.candidates, list, false)
		} else {
			s.candidates = match.Intersect(&s.buf, s.candidates, list)
		}
		return
	}
	ids, weights, parallel := match.Buffer(&a.buf[0], len(s.candidates))[:0], match.Buffer(&a.buf[1], len(s.candidates))[:0], false
	for _, w := range s.candidates {
		if weight := a.Out.Weight(v, w); weight > 0 {
			ids, weights, parallel = append(ids, w), append(weights, weight), parallel || weight > 1
		}
	}
	j.Meter.Stop(len(s.candidates))
	s.candidates, a.ids, a.weights, j.weights[a.Edge] = ids, ids, nil, 1
	if parallel {
		a.weights, s.weighted = weights, true
	}
}

func (j *Join) dropAbsent(s *step) {
	for i := 0; i < len(s.absent) && len(s.candidates) > 0; i++ {
		a := &s.absent[i]
		v, isLoop := j.Nodes[a.From], a.From == a.To
		if !isLoop && !worthProbing(len(s.candidates), a.Out.Len(v)) {
			if ids, _ := a.Out.Weighted(v); j.usesBitmaps && a.bitmap.isReused(v) && len(ids) > 0 {
				s.candidates = a.bitmap.keep(&s.buf, s.candidates, ids, true)
			} else {
				s.candidates = match.Subtract(&s.buf, s.candidates, ids)
			}
			continue
		}
		kept := match.Buffer(&s.buf, len(s.candidates))[:0]
		for _, w := range s.candidates {
			if isLoop {
				v = w
			}
			if a.Out.Weight(v, w) == 0 {
				kept = append(kept, w)
			}
		}
		s.candidates = kept
	}
}

// refill goes on through the driver's list, or the domain of a step with no back edge. The
// chunks start small, so that a caller who wants one row pays for little more.
func (j *Join) refill(s *step) bool {
	for len(s.candidates) == 0 && len(s.untested) > 0 && !j.Meter.Stop(1) {
		n := min(s.chunkSize, len(s.untested))
		s.candidates, s.untested, s.chunkSize = s.untested[:n], s.untested[n:], 4*n
		j.filterCandidates(s)
	}
	for len(s.candidates) == 0 && s.resume != match.End && !j.Meter.Stop(s.chunkSize) {
		s.buf, s.resume = s.domain.Scan(s.buf[:0], s.resume, s.chunkSize)
		s.candidates, s.chunkSize = s.buf, min(4*s.chunkSize, match.ChunkSize)
		j.dropAbsent(s)
	}
	return len(s.candidates) > 0
}
