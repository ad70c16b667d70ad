package extsort

import (
	"fmt"
	"io"
	"slices"
	"sort"
	"unsafe"

	"github.com/gstore-db/gstore/internal/files/spool"
	"github.com/gstore-db/gstore/store/internal/block"
)

const (
	// PairBytes is the memory that a buffered pair takes: its own, and as much again while it is sorted.
	PairBytes = 2 * pairSize

	pairSize = 8
	// pairBatch is small enough to stay in the processor's cache.
	pairBatch = 1 << 14
	// pairsPerRead is enough to make the cost of a system call small.
	pairsPerRead = 1 << 11
)

// Pairs sorts pairs, and keeps repeats.
type Pairs struct {
	spool  *spool.Spool
	buffer []block.Pair
	runs   []run
}

// NewPairs returns a sorter that buffers capacity pairs. Several may share a spool.
func NewPairs(runs *spool.Spool, capacity int) *Pairs {
	return &Pairs{spool: runs, buffer: make([]block.Pair, 0, max(1, capacity))}
}

// bytesOf has the machine's byte order, which serves for a file that this process alone reads.
func bytesOf(pairs []block.Pair) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(pairs))), pairSize*len(pairs))
}

// Add takes in a pair.
func (s *Pairs) Add(p block.Pair) (err error) {
	if len(s.buffer) == cap(s.buffer) {
		err = s.spill()
	}
	s.buffer = append(s.buffer, p)
	return err
}

func (s *Pairs) spill() error {
	block.SortPairs(s.buffer)
	start := s.spool.Size()
	_, err := s.spool.Write(bytesOf(s.buffer))
	s.buffer, s.runs = s.buffer[:0], append(s.runs, run{start, s.spool.Size()})
	return err
}

// Drain yields the pairs in order, in batches that are valid only during the call.
// It leaves the sorter empty. Until it returns, nothing may be added to this sorter.
func (s *Pairs) Drain(yield func([]block.Pair) error) error {
	defer func() { s.buffer, s.runs = s.buffer[:0], nil }()
	if len(s.runs) > 0 {
		if err := s.spill(); err != nil {
			return err
		}
		return s.merge(yield)
	}
	return yieldSorted(s.buffer, yield)
}

func yieldSorted(pairs []block.Pair, yield func([]block.Pair) error) error {
	block.SortPairs(pairs)
	for batch := range slices.Chunk(pairs, pairBatch) {
		if err := yield(batch); err != nil {
			return err
		}
	}
	return nil
}

// merge takes from every run what is no greater than the least of their last
// buffered pairs, and sorts that. This is quicker than a heap.
func (s *Pairs) merge(yield func([]block.Pair) error) error {
	size := max(minRunBuffer/pairSize, min(cap(s.buffer)/len(s.runs), max(pairsPerRead, pairBatch/len(s.runs))))
	heads := make([][]block.Pair, len(s.runs))
	for i := range heads {
		heads[i] = make([]block.Pair, 0, size)
	}
	for batch := s.buffer; ; {
		bound := ^block.Pair(0)
		for i := range heads {
			if err := s.refill(&heads[i], &s.runs[i]); err != nil {
				return err
			}
			if s.runs[i].start < s.runs[i].end {
				bound = min(bound, heads[i][len(heads[i])-1])
			}
		}
		batch = batch[:0]
		for i, head := range heads {
			n := sort.Search(len(head), func(j int) bool { return head[j] > bound })
			batch, heads[i] = append(batch, head[:n]...), head[:copy(head, head[n:])]
		}
		if len(batch) == 0 {
			return nil
		}
		if err := yieldSorted(batch, yield); err != nil {
			return err
		}
	}
}

func (s *Pairs) refill(head *[]block.Pair, r *run) error {
	have := len(*head)
	if have > cap(*head)/2 {
		return nil
	}
	more := min(int64(cap(*head)-have), (r.end-r.start)/pairSize)
	*head = (*head)[:have+int(more)]
	if _, err := io.ReadFull(s.spool.Section(r.start, r.end), bytesOf((*head)[have:])); err != nil {
		return fmt.Errorf("reading a temporary file: %w", err)
	}
	r.start += more * pairSize
	return nil
}
