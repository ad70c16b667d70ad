package match

// A list is probed, rather than read, if it is this long and this many times the candidates.
const (
	probeLength = 256
	probeRatio  = 16
)

// open finds the candidates of s for the nodes bound so far.
func (j *Join) open(s *step) {
	s.resume, s.weighted, s.prepared, s.driver, s.untested = End, false, 0, -1, nil
	switch {
	case s.given:
		s.candidates = s.domain.Keep(&s.room, append(Room(&s.room, 1)[:0], j.Nodes[s.node]))
	case len(s.anchors) == 0:
		s.candidates, s.resume, s.batch = nil, 0, 1
		return
	default:
		s.driver = j.drive(s)
	}
	// One witness is enough, and is likely to be among the first few.
	const few = 16
	if j.want.Existence && len(s.candidates) > 2*few {
		s.candidates, s.untested, s.batch = s.candidates[:few], s.candidates[few:], 4*few
	}
	j.narrowAll(s)
}

// narrowAll keeps the candidates that meet the other anchors, the absent edges and the domain.
func (j *Join) narrowAll(s *step) {
	for i := range s.anchors {
		if i != s.driver && len(s.candidates) > 0 {
			j.narrow(s, &s.anchors[i])
		}
	}
	if j.dropAbsent(s); s.driver >= 0 && len(s.candidates) > 0 && !j.confines(&s.anchors[s.driver]) {
		s.candidates = s.domain.Keep(&s.room, s.candidates) // last, as it may read records
	}
}

func (j *Join) confines(a *anchor) bool {
	if a.reversed {
		return j.Edges[a.edge].RightConfines
	}
	return j.Edges[a.edge].LeftConfines
}

// drive starts the candidates from the shortest list and returns its anchor, or from
// the domain if that is much smaller, and returns -1.
func (j *Join) drive(s *step) int {
	driver := 0
	if len(s.anchors) == 1 && j.confines(&s.anchors[0]) {
		s.candidates = j.read(s, &s.anchors[0])
		return driver
	}
	for i := range s.anchors {
		a := &s.anchors[i]
		a.length = a.out.Len(j.Nodes[a.from])
		a.stable = j.marking && len(s.anchors) > 1 && a.marks.isStable(j.Nodes[a.from])
		if a.drivingCost() < s.anchors[driver].drivingCost() {
			driver = i
		}
	}
	a := &s.anchors[driver]
	if a.length > probeLength {
		if scan, _ := s.domain.Estimate(); scan*probeRatio < float64(a.length) {
			s.candidates = s.domain.All().IDs()
			return -1
		}
	}
	s.candidates = j.read(s, a)
	return driver
}

// drivingCost keeps a stable list for testing others against, unless it is much shorter than they are.
func (a *anchor) drivingCost() int {
	if a.stable {
		return a.length * gallopRatio
	}
	return a.length
}

func (j *Join) read(s *step, a *anchor) []uint32 {
	a.ids, a.weights = a.out.Weighted(j.Nodes[a.from])
	j.weights[a.edge] = 1
	s.weighted = s.weighted || a.weights != nil
	j.Meter.Stop(len(a.ids))
	return a.ids
}

func worthProbing(candidates, length int) bool {
	return candidates == 1 || length > probeLength && length > probeRatio*candidates
}

func (j *Join) narrow(s *step, a *anchor) {
	v := j.Nodes[a.from]
	if !s.given && !worthProbing(len(s.candidates), a.length) {
		if list := j.read(s, a); a.stable && len(list) > 0 {
			s.candidates = a.marks.keep(&s.room, s.candidates, list, false)
		} else {
			s.candidates = Intersect(&s.room, s.candidates, list)
		}
		return
	}
	ids, weights, heavy := Room(&a.room[0], len(s.candidates))[:0], Room(&a.room[1], len(s.candidates))[:0], false
	for _, w := range s.candidates {
		if weight := a.out.Weight(v, w); weight > 0 {
			ids, weights, heavy = append(ids, w), append(weights, weight), heavy || weight > 1
		}
	}
	j.Meter.Stop(len(s.candidates))
	s.candidates, a.ids, a.weights, j.weights[a.edge] = ids, ids, nil, 1
	if heavy {
		a.weights, s.weighted = weights, true
	}
}

func (j *Join) dropAbsent(s *step) {
	for i := 0; i < len(s.absent) && len(s.candidates) > 0; i++ {
		a := &s.absent[i]
		v, isLoop := j.Nodes[a.from], a.from == a.to
		if !isLoop && !worthProbing(len(s.candidates), a.out.Len(v)) {
			if ids, _ := a.out.Weighted(v); j.marking && a.marks.isStable(v) && len(ids) > 0 {
				s.candidates = a.marks.keep(&s.room, s.candidates, ids, true)
			} else {
				s.candidates = Subtract(&s.room, s.candidates, ids)
			}
			continue
		}
		kept := Room(&s.room, len(s.candidates))[:0]
		for _, w := range s.candidates {
			if isLoop {
				v = w
			}
			if a.out.Weight(v, w) == 0 {
				kept = append(kept, w)
			}
		}
		s.candidates = kept
	}
}

// refill goes on through the driver's list, or the domain of a step with no anchor. The
// batches start small, so that a caller who wants one row pays for little more.
func (j *Join) refill(s *step) bool {
	for len(s.candidates) == 0 && len(s.untested) > 0 && !j.Meter.Stop(1) {
		n := min(s.batch, len(s.untested))
		s.candidates, s.untested, s.batch = s.untested[:n], s.untested[n:], 4*n
		j.narrowAll(s)
	}
	for len(s.candidates) == 0 && s.resume != End && !j.Meter.Stop(s.batch) {
		s.room, s.resume = s.domain.Scan(s.room[:0], s.resume, s.batch)
		s.candidates, s.batch = s.room, min(4*s.batch, batchSize)
		j.dropAbsent(s)
	}
	return len(s.candidates) > 0
}
