package index

import (
	"context"
	"fmt"
	"math"

	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Survey sizes indexes that do not exist, so that queries can be planned as if they did. It writes
// nothing, and reads only a sample of what a large index would hold.
type Survey struct {
	tx       *store.Tx
	progress schema.ProgressFunc
	known    map[string]*Index // by definition
}

// NewSurvey returns a survey that is valid while the graph stays as it is.
func NewSurvey(tx *store.Tx, progress schema.ProgressFunc) *Survey {
	return &Survey{tx, progress, map[string]*Index{}}
}

// Suppose returns an index for planning only. The same definition gives the same one.
func (s *Survey) Suppose(ctx context.Context, a schema.Access) (*Index, error) {
	if x := s.known[a.Definition()]; x != nil {
		return x, nil
	}
	// The catalog counts its ids up from zero, so these have no rows.
	x := newIndex(s.tx, math.MaxUint32-uint32(len(s.known)), a)
	sum, err := x.sample(ctx, s.tx, s.progress)
	if err != nil {
		return nil, err
	}
	if x.proposed, s.known[a.Definition()] = &sum, x; x.order != nil {
		x.order.Supposed = true
	}
	return x, nil
}

// Advise is like the function [Advise], but returns supposed indexes.
func (s *Survey) Advise(ctx context.Context, all []*Index, demands []Demand) (chosen []*Index, err error) {
	proposed, err := propose(s.tx, all, demands, func(x *Index) (summary, error) {
		supposed, err := s.Suppose(ctx, x.Access)
		if err != nil {
			return summary{}, err
		}
		return *supposed.proposed, nil
	})
	for _, x := range neededWithFewLabels(s.tx, all, proposed, demands) {
		chosen = append(chosen, s.known[x.Definition()])
	}
	return chosen, err
}

// Statement returns the statement that creates a supposed index, with its N in a comment.
func (s *Survey) Statement(x *Index) string {
	if x.stride(s.tx) > 1 {
		return fmt.Sprintf("%s /* N = %d, by a sample */", x.Access, x.proposed.longest)
	}
	return Proposal{x.Access, x.Size(s.tx)}.Statement()
}

// stride returns n such that a sample takes one in n of the nodes that a scan of the index visits.
func (x *Index) stride(tx *store.Tx) uint64 {
	const mostEntries, leastNodes = 1 << 17, 16
	nodes, entries := x.labelSize(tx), x.labelSize(tx)
	switch {
	case x.layout() == labelLayout:
		return 1
	case x.Type != "":
		if entries = 0; x.edgeType.known {
			entries = tx.TypeStats(x.edgeType.id).Pairs
		}
	case x.layout() == neighbourLayout:
		nodes, entries = (&Index{label: x.members[0].label}).labelSize(tx), 0
		edge := schema.PatternEdge{Direction: x.Members[0].Direction}
		if name := x.Members[0].Type; name != "" {
			edge.Types = []string{name}
		}
		for _, link := range source.LinksOf(tx, &edge) {
			entries += tx.TypeStats(link.Type).Pairs
		}
	}
	return uint64(max(1, min((max(nodes, entries)+mostEntries-1)/mostEntries, nodes/leastNodes)))
}

// isSampled scatters its choice, as ids often come in a rhythm.
func isSampled(node uint32, stride uint64) bool {
	const golden = 0x9E3779B97F4A7C15
	return stride <= 1 || uint64(node)*golden <= math.MaxUint64/stride
}

// sample returns the state that x would have: exactly, if its stride is 1.
func (x *Index) sample(ctx context.Context, tx *store.Tx, progress schema.ProgressFunc) (summary, error) {
	if x.layout() == labelLayout {
		return x.summary(tx), nil
	}
	s := x.newScan(ctx, tx, "measuring", progress)
	s.stride = x.stride(tx)
	err := s.rows(func([]byte, []uint32) error { return nil })
	if err == nil && x.order != nil && x.layout() != propertyLayout {
		err = s.countEntries()
	}
	if s.stride > 1 {
		s.state.scale(s.stride, x.layout() == neighbourLayout)
	}
	return s.state.summary(), err
}

// countEntries gathers the state that follows from the entries of a trie, without building it.
func (s *tableScan) countEntries() error {
	rows := map[string]int{}
	err := s.trieEntries(func(entry []byte) error {
		if s.layout() == neighbourLayout {
			s.state.edges++
		} else {
			rows[string(s.order.SortKey(entry))]++
		}
		return nil
	})
	for _, length := range rows {
		s.state.resize(0, length)
	}
	return err
}

// scale turns the state of a sample into a guess at the whole. Unless the sample has whole rows,
// a value that it met once is taken to be unique, and any other to be as common in the rest.
func (s *state) scale(stride uint64, wholeRows bool) {
	s.irregular, s.edges = s.irregular*int64(stride), s.edges*int64(stride)
	for i := range s.changes {
		if c := &s.changes[i]; wholeRows || c.length == 1 {
			c.rows *= int64(stride)
		} else {
			c.length *= stride
		}
	}
}
