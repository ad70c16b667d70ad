package clause

import (
	"slices"
	"unsafe"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

const (
	edgeBytes  = int64(unsafe.Sizeof(schema.EdgeID{}))
	frameBytes = int64(unsafe.Sizeof(frame{})) + edgeBytes + entryBytes
	// shortTrail is how many edges are quicker to look through than to hash.
	shortTrail = 16
)

// trails finds, depth first, every way that uses no edge twice.
type trails struct {
	t      *traverse
	length syntax.Length

	frames []frame
	trail  []schema.EdgeID
	beyond map[schema.EdgeID]struct{} // the edges of the trail after the first few
	steps  []schema.EdgeID            // the edges at the nodes of the trail
	// reachedLimit says that some trail, wherever it led, was as long as is allowed.
	reachedLimit bool
	memory       account
}

// frame is a node of the trail, with the edges that are still to be tried there.
type frame struct {
	node             uint32
	first, next, end int // in steps
	state            frameState
}

type frameState uint8

const (
	entered frameState = iota
	offered
	opened
)

func (s *trails) start(length syntax.Length) {
	s.empty()
	s.length, s.reachedLimit, s.frames = length, false, append(s.frames, frame{node: s.t.start})
}

func (s *trails) next() (end uint32, ok bool, err error) {
	for len(s.frames) > 0 && err == nil {
		switch top := &s.frames[len(s.frames)-1]; {
		case top.state == entered:
			top.state = offered
			if len(s.trail) >= s.length.Min && (!s.t.endGiven || top.node == s.t.aim) {
				return top.node, true, nil
			}
		case top.state == offered:
			err = s.open(top)
		case top.next < top.end:
			top.next++
			err = s.follow(s.steps[top.next-1], top.node)
		default:
			s.retreat(top)
		}
	}
	return 0, false, err
}

func (s *trails) open(f *frame) (err error) {
	f.state, f.first, f.next, f.end = opened, len(s.steps), len(s.steps), len(s.steps)
	if len(s.trail) == s.length.Max {
		s.reachedLimit = true
		return nil
	}
	if s.steps, err = s.t.appendSteps(s.steps, f.node, false); err != nil {
		return err
	}
	f.end = len(s.steps)
	return s.memory.charge(s.t.m, f.bytes())
}

func (f *frame) bytes() int64 { return frameBytes + int64(f.end-f.first)*edgeBytes }

func (s *trails) follow(edge schema.EdgeID, from uint32) error {
	used := slices.Contains(s.trail[:min(len(s.trail), shortTrail)], edge)
	if !used && len(s.trail) >= shortTrail {
		if _, used = s.beyond[edge]; !used {
			s.beyond[edge] = struct{}{}
		}
	}
	if !used {
		s.trail, s.frames = append(s.trail, edge), append(s.frames, frame{node: otherEnd(edge, from)})
	}
	return s.t.m.Tick(1)
}

func (s *trails) retreat(f *frame) {
	if len(s.trail) < s.length.Max {
		s.memory.release(s.t.m, f.bytes())
		s.steps = s.steps[:f.first]
	}
	s.frames = s.frames[:len(s.frames)-1]
	if last := len(s.trail) - 1; last >= 0 {
		if last >= shortTrail {
			delete(s.beyond, s.trail[last])
		}
		s.trail = s.trail[:last]
	}
}

func (s *trails) appendEdges(dst []schema.EdgeID) []schema.EdgeID { return append(dst, s.trail...) }

func (s *trails) empty() {
	s.frames, s.trail, s.steps = emptied(s.frames), emptied(s.trail), emptied(s.steps)
	s.beyond = emptiedMap(s.beyond)
	s.memory.releaseAll(s.t.m)
}
