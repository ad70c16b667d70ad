package store

import (
	"encoding/binary"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/spool"
	"github.com/gstore-db/gstore/store/internal/keymap"
)

// edgeFrameBytes is the size of a unit of work on the staged edges.
const edgeFrameBytes = 32 << 10

// edgeStage holds the edges until their ends have ids. A frame is the position of
// a file, and then for each edge
//
//	type | origin | len(properties) | properties | source | target
//
// where an end is len(key) | key, or once it is known 0 | id.
type edgeStage struct {
	frames *spool.Spool
	types  []stagedType
	count  int64

	frame      []byte
	line       int64 // of the last edge in frame
	properties []byte
	// Edges mostly have the type of the edge before.
	lastName string
	lastType uint32
}

type stagedType struct {
	count         int64
	hasProperties bool
	hadEdges      bool // whether a new edge may be parallel to one that is, or was, stored
}

func (l *loader) newEdgeStage() *edgeStage { return &edgeStage{frames: spool.New(l.TempDir)} }

func (s *edgeStage) close() { s.frames.Close() }

func (s *edgeStage) edgeType(tx *Tx, name string) (id uint32, err error) {
	m := tx.meta
	if name != s.lastName || name == "" {
		if id, err = m.internType(name); err != nil {
			return 0, err
		}
		s.lastName, s.lastType = name, id
		s.types = append(s.types, make([]stagedType, len(m.typeStats)-len(s.types))...)
		s.types[id].hadEdges = m.typeStats[id].Edges > 0 || len(tx.write.usedOrdinals) > 0
	}
	return s.lastType, nil
}

func (l *loader) stageEdge(edge *ingest.Edge) error {
	tx, s, file := l.tx, l.edges, len(l.files)-1
	edgeType, err := s.edgeType(tx, edge.Type)
	if s.properties = s.properties[:0]; err == nil && len(edge.Properties) > 0 {
		s.properties, err = tx.write.encoder.Append(s.properties, edge.Properties, tx.meta.internField)
	}
	if err != nil {
		return l.Reject.Reject(l.files[file].ErrorAt(edge.Origin, "", err))
	}
	frame := s.frame
	if len(frame) == 0 {
		frame = appendNumbers(frame, int64(file))
	}
	frame = l.appendOrigin(binary.AppendUvarint(frame, uint64(edgeType)), edge.Origin, s.line)
	frame = appendSized(appendSized(appendSized(frame, s.properties), edge.Source), edge.Target)
	s.frame, s.line = frame, edge.Line
	s.count++
	s.types[edgeType].count++
	s.types[edgeType].hasProperties = s.types[edgeType].hasProperties || len(s.properties) > 0
	if len(frame) < edgeFrameBytes {
		return nil
	}
	return s.endFrame()
}

func appendSized[T string | []byte](dst []byte, data T) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(data))), data...)
}

func (s *edgeStage) endFrame() error {
	frame := s.frame
	if s.frame, s.line = frame[:0], 0; len(frame) == 0 {
		return nil
	}
	return s.frames.WriteFrame(frame)
}

// edgeFrame is a frame taken apart. Edge i has the ends 2i and 2i+1.
type edgeFrame struct {
	data  []byte
	file  int64
	edges []stagedEdge
	keys  [][]byte // nil where the id was known already
	ids   []uint32

	rewritten []byte
}

// stagedEdge is the places of an edge's parts in its frame.
type stagedEdge struct {
	edgeType                uint32
	start, properties, ends uint32
}

// resolve takes a frame apart, and looks up its keys.
func (f *edgeFrame) resolve(data []byte, known *keymap.Map) {
	f.split(data)
	known.Lookup(f.keys, f.ids)
}

func (f *edgeFrame) split(data []byte) {
	r := numberReader{data}
	f.data, f.file, f.edges, f.keys, f.ids = data, r.next(), f.edges[:0], f.keys[:0], f.ids[:0]
	for len(r.rest) > 0 {
		edge := stagedEdge{start: uint32(len(data) - len(r.rest)), edgeType: uint32(r.next())}
		r.origin(0)
		size := len(r.take())
		edge.ends = uint32(len(data) - len(r.rest))
		edge.properties = edge.ends - uint32(size)
		f.edges = append(f.edges, edge)
		for range 2 {
			if key := r.take(); len(key) > 0 {
				f.keys, f.ids = append(f.keys, key), append(f.ids, keymap.Missing)
			} else {
				f.keys, f.ids = append(f.keys, nil), append(f.ids, uint32(r.next()))
			}
		}
	}
}

// rewrite encodes the frame again, with the ids that have been found.
func (f *edgeFrame) rewrite() {
	frame := appendNumbers(f.rewritten[:0], f.file)
	for i, edge := range f.edges {
		frame = append(frame, f.data[edge.start:edge.ends]...)
		for end := 2 * i; end < 2*i+2; end++ {
			if f.ids[end] == keymap.Missing {
				frame = appendSized(frame, f.keys[end])
			} else {
				frame = appendNumbers(frame, 0, f.ids[end])
			}
		}
	}
	f.rewritten = frame
}

// origins returns the origin of each edge. Their texts alias the frame.
func (f *edgeFrame) origins() []ingest.Origin {
	origins, line := make([]ingest.Origin, len(f.edges)), int64(0)
	for i, edge := range f.edges {
		r := numberReader{f.data[edge.start:]}
		r.next()
		origins[i] = r.origin(line)
		line = origins[i].Line
	}
	return origins
}
