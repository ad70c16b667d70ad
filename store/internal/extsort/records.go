package extsort

import (
	"bytes"
	"container/heap"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/gstore-db/gstore/internal/files/spool"
	"github.com/gstore-db/gstore/store/internal/block"
)

// A record is len(key) uint16 | len(value) uint32 | key | value.
const recordHeader = 6

// Records sorts values by keys of less than 64 KiB. Those with equal keys keep
// their order. It must be closed.
type Records struct {
	spool  *spool.Spool
	memory int
	arena  []byte
	order  []block.Pair // four bytes of a record's key, and its place in arena
	sorted bool
	runs   []run
}

// NewRecords returns a sorter that takes about memory bytes, and spools to dir.
func NewRecords(dir string, memory int64) *Records {
	return &Records{spool: spool.New(dir), memory: int(min(memory, math.MaxInt32))}
}

// Close frees the memory and the spool.
func (s *Records) Close() {
	s.spool.Close()
	s.arena, s.order, s.runs = nil, nil, nil
}

// Add copies a record. Nothing may be added after Each.
func (s *Records) Add(key, value []byte) error {
	size := recordHeader + len(key) + len(value)
	if len(s.order) > 0 && len(s.arena)+size+PairBytes*len(s.order) > s.memory {
		if err := s.spill(); err != nil {
			return err
		}
	}
	if len(s.arena)+size > cap(s.arena) || len(s.order) == cap(s.order) {
		s.grow(size)
	}
	s.order = append(s.order, block.NewPair(0, uint32(len(s.arena))))
	s.arena = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint16(s.arena, uint16(len(key))), uint32(len(value)))
	s.arena = append(append(s.arena, key...), value...)
	return nil
}

// grow takes large steps, as append's small ones would copy everything many times,
// and stops where records of the size seen so far will fill the memory.
func (s *Records) grow(size int) {
	const step = 4
	count, total := len(s.order)+1, len(s.arena)+size
	factor := max(1.125, min(step, float64(s.memory)/float64(total+PairBytes*count)))
	if total > cap(s.arena) {
		s.arena = append(make([]byte, 0, int(factor*float64(total))), s.arena...)
	}
	if count > cap(s.order) {
		s.order = append(make([]block.Pair, 0, int(factor*float64(count))), s.order...)
	}
}

// splitRecord takes apart the record at the start of data.
func splitRecord(data []byte) (key, value, whole []byte) {
	keyEnd := recordHeader + int(binary.LittleEndian.Uint16(data))
	end := keyEnd + int(binary.LittleEndian.Uint32(data[2:]))
	return data[recordHeader:keyEnd], data[keyEnd:end], data[:end]
}

// sortFrom sorts records whose keys agree before depth, four bytes at a time.
func (s *Records) sortFrom(order []block.Pair, depth int) {
	ended := true
	for i, p := range order {
		key, _, _ := splitRecord(s.arena[p.ID():])
		var digit [4]byte
		if len(key) > depth {
			copy(digit[:], key[depth:])
			ended = false
		}
		order[i] = block.NewPair(binary.BigEndian.Uint32(digit[:]), p.ID())
	}
	if ended { // the keys differ at most in their trailing zeros
		for i, p := range order {
			key, _, _ := splitRecord(s.arena[p.ID():])
			order[i] = block.NewPair(uint32(len(key)), p.ID())
		}
	}
	block.SortPairs(order)
	for !ended && len(order) > 0 {
		n := 1
		for n < len(order) && order[n].Owner() == order[0].Owner() {
			n++
		}
		if n > 1 {
			s.sortFrom(order[:n], depth+4)
		}
		order = order[n:]
	}
}

func (s *Records) spill() error {
	s.sortFrom(s.order, 0)
	start := s.spool.Size()
	for _, p := range s.order {
		_, _, whole := splitRecord(s.arena[p.ID():])
		if err := s.spool.WriteFrame(whole); err != nil {
			return err
		}
	}
	s.arena, s.order, s.runs = s.arena[:0], s.order[:0], append(s.runs, run{start, s.spool.Size()})
	return nil
}

// Each yields the records in order. They are valid only during the call. It may be called again.
func (s *Records) Each(yield func(key, value []byte) error) error {
	if len(s.runs) > 0 {
		return s.merge(yield)
	}
	if !s.sorted {
		s.sortFrom(s.order, 0)
		s.sorted = true
	}
	for _, p := range s.order {
		key, value, _ := splitRecord(s.arena[p.ID():])
		if err := yield(key, value); err != nil {
			return err
		}
	}
	return nil
}

func (s *Records) merge(yield func(key, value []byte) error) error {
	const maxRunBuffer = 256 << 10
	if len(s.order) > 0 {
		if err := s.spill(); err != nil {
			return err
		}
	}
	s.arena, s.order = nil, nil
	var cursors cursorHeap
	for i, r := range s.runs {
		c := &cursor{run: i, frames: s.spool.Frames(r.start, r.end, min(maxRunBuffer, max(minRunBuffer, s.memory/len(s.runs))))}
		if err := c.advance(); err != nil {
			return err
		}
		heap.Push(&cursors, c)
	}
	for len(cursors) > 0 {
		if err := yield(cursors[0].key, cursors[0].value); err != nil {
			return err
		}
		switch err := cursors[0].advance(); {
		case err == nil:
			heap.Fix(&cursors, 0)
		case errors.Is(err, io.EOF):
			heap.Pop(&cursors)
		default:
			return err
		}
	}
	return nil
}

// cursor is the next record of a run.
type cursor struct {
	run                int
	frames             spool.Frames
	record, key, value []byte
}

func (c *cursor) advance() (err error) {
	if c.record, err = c.frames.Next(c.record); err == nil {
		c.key, c.value, _ = splitRecord(c.record)
	}
	return err
}

type cursorHeap []*cursor

func (h cursorHeap) Len() int      { return len(h) }
func (h cursorHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *cursorHeap) Push(c any)   { *h = append(*h, c.(*cursor)) }

func (h cursorHeap) Less(i, j int) bool {
	order := bytes.Compare(h[i].key, h[j].key)
	return order < 0 || order == 0 && h[i].run < h[j].run
}

func (h *cursorHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
