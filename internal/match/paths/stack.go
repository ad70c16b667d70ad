package paths

import (
	"unsafe"

	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/schema"
)

const frameBytes = int64(unsafe.Sizeof(frame{})) + edgeBytes + reuse.MapEntryBytes

// stack is the nodes of a depth-first search, each with the edges that are still to be tried there.
type stack struct {
	*Space
	backward bool
	frames   []frame
	edges    []schema.EdgeID
	memory   held
}

type frame struct {
	node        uint32
	first, next int // in edges
	position    Position
}

func (s *stack) push(node uint32) {
	s.frames = append(s.frames, frame{node: node, first: len(s.edges), next: len(s.edges)})
}

func (s *stack) top() *frame { return &s.frames[len(s.frames)-1] }

func (s *stack) pop() { s.frames, s.edges = s.frames[:len(s.frames)-1], s.edges[:s.top().first] }

// nextEdge returns the next edge at the top node, if there is one.
func (s *stack) nextEdge() (edge schema.EdgeID, ok bool, err error) {
	f := s.top()
	for f.next == len(s.edges) {
		if f.position == Done {
			return edge, false, nil
		}
		f.next = f.first
		if s.edges, f.position, err = s.AppendEdges(s.edges[:f.first], f.node, s.backward, f.position); err == nil {
			err = s.memory.resize(s.Budget, int64(len(s.frames))*frameBytes+int64(len(s.edges))*edgeBytes)
		}
		if err != nil {
			return edge, false, err
		}
	}
	f.next++
	return s.edges[f.next-1], true, s.Step(1)
}

func (s *stack) reset() {
	s.frames, s.edges = reuse.Slice(s.frames), reuse.Slice(s.edges)
	s.memory.release(s.Budget)
}
