package join

import "github.com/gstore-db/gstore/internal/match"

// The candidates of a step are the shortest of its lists, less what the other lists, its absent
// edges and its domain rule out.

// A list is probed, rather than read, if it is this long and this many times the candidates.
const (
	probeLength = 256
	probeRatio  = 16
)

// The first chunk of a list that is read lazily, for rows and for one witness. Each is twice the last.
const firstChunk, firstWitnessChunk = 32, 16

// open finds the first candidates of s for the nodes bound so far.
func (j *Join) open(s *step) {
	s.resume, s.weighted, s.prefetched, s.driver, s.untested = match.End, false, 0, -1, nil
	s.opened++
	switch {
	case s.given:
		s.candidates = s.domain.Keep(&s.buf, append(match.Buffer(&s.buf, 1)[:0], j.Nodes[s.node]))
	case len(s.backEdges) == 0:
		s.candidates, s.resume, s.chunkSize = nil, 0, 1
		return
	default:
		j.startDriver(s)
	}
	j.filterCandidates(s)
}

// refill finds the next candidates, in the driver's list or the domain. The chunks
// start small, so that a caller who wants one row pays for little more.
func (j *Join) refill(s *step) bool {
	for len(s.candidates) == 0 && (s.resume != match.End || len(s.untested) > 0) && !j.stop(1) {
		switch {
		case len(s.untested) > 0:
			n := min(s.chunkSize, len(s.untested))
			s.candidates, s.untested, s.chunkSize = s.untested[:n], s.untested[n:], 2*s.chunkSize
		case s.driver >= 0:
			j.readChunk(s, &s.backEdges[s.driver])
		default:
			j.stop(s.chunkSize)
			s.buf, s.resume = s.domain.Scan(s.buf[:0], s.resume, s.chunkSize)
			s.candidates, s.chunkSize = s.buf, min(4*s.chunkSize, match.ChunkSize)
		}
		j.filterCandidates(s)
	}
	return len(s.candidates) > 0
}

// filterCandidates keeps the candidates that meet the other back edges, the absent edges and the domain.
func (j *Join) filterCandidates(s *step) {
	for i := range s.backEdges {
		if i != s.driver && len(s.candidates) > 0 {
			j.intersect(s, &s.backEdges[i])
		}
	}
	if j.dropAbsent(s); s.driver >= 0 && len(s.candidates) > 0 && !s.backEdges[s.driver].InDomain(j.Problem) {
		s.candidates = s.domain.Keep(&s.buf, s.candidates) // last, as it may read records
	}
}

// startDriver begins to read the candidates: all of them, or if s is lazy the first chunk.
func (j *Join) startDriver(s *step) {
	if s.driver, s.chunkSize = j.chooseDriver(s), firstChunk; j.demand.Existence {
		s.chunkSize = firstWitnessChunk
	}
	switch {
	case s.driver < 0 && s.lazy:
		s.candidates, s.resume = nil, 0
	case s.driver < 0:
		s.candidates = s.domain.All().IDs()
	case s.lazy && s.backEdges[s.driver].lazy != nil:
		s.resume = 0
		j.readChunk(s, &s.backEdges[s.driver])
	default:
		s.candidates = j.read(s, &s.backEdges[s.driver])
	}
	// A list that had to be read whole can still be tested in chunks.
	if s.lazy && s.resume == match.End && len(s.candidates) > 2*s.chunkSize {
		s.candidates, s.untested = s.candidates[:s.chunkSize], s.candidates[s.chunkSize:]
	}
}

// chooseDriver returns the back edge with the shortest list, or -1 if the domain is much smaller.
func (j *Join) chooseDriver(s *step) int {
	driver := 0
	if len(s.backEdges) == 1 && s.backEdges[0].InDomain(j.Problem) {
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
			return -1
		}
	}
	return driver
}

// drivingCost keeps a reused list for testing others against, unless it is much shorter than they are.
func (a *backEdge) drivingCost() int {
	if a.reused {
		return a.length * match.GallopRatio
	}
	return a.length
}

// read returns the whole list of a back edge. It is read only once for all the chunks of the driver.
func (j *Join) read(s *step, a *backEdge) []uint32 {
	if a.readAt != s.opened {
		a.ids, a.weights = a.Out.Weighted(j.Nodes[a.From])
		a.readAt, j.weights[a.Edge], s.weighted = s.opened, 1, s.weighted || a.weights != nil
		j.stop(len(a.ids))
	}
	return a.ids
}

// readChunk takes the next candidates from the list of the driver.
func (j *Join) readChunk(s *step, a *backEdge) {
	const largestChunk = 1 << 16
	if a.cursor == nil {
		a.cursor = a.lazy.NewCursor()
	}
	a.ids, a.weights, s.resume = a.cursor.Read(j.Nodes[a.From], s.resume, s.chunkSize)
	s.candidates, j.weights[a.Edge], s.weighted = a.ids, 1, s.weighted || a.weights != nil
	j.stop(s.chunkSize)
	s.chunkSize = min(2*s.chunkSize, largestChunk)
}

func worthProbing(candidates, length int) bool {
	return candidates == 1 || length > probeLength && length > probeRatio*candidates
}

func (j *Join) intersect(s *step, a *backEdge) {
	v := j.Nodes[a.From]
	if a.readAt == s.opened || !s.given && !worthProbing(len(s.candidates), a.length) {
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
	j.stop(len(s.candidates))
	s.candidates, a.ids, a.weights, j.weights[a.Edge] = ids, ids, nil, 1
	if parallel {
		a.weights, s.weighted = weights, true
	}
}

func (j *Join) dropAbsent(s *step) {
	for i := 0; i < len(s.absent) && len(s.candidates) > 0; i++ {
		a := &s.absent[i]
		v, isLoop := j.Nodes[a.From], a.From == a.To
		if a.readAt != s.opened && !isLoop && !worthProbing(len(s.candidates), a.Out.Len(v)) {
			a.ids, _ = a.Out.Weighted(v)
			a.readAt = s.opened
		}
		if a.readAt == s.opened {
			if j.usesBitmaps && a.bitmap.isReused(v) && len(a.ids) > 0 {
				s.candidates = a.bitmap.keep(&s.buf, s.candidates, a.ids, true)
			} else {
				s.candidates = match.Subtract(&s.buf, s.candidates, a.ids)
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
