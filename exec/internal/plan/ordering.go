package plan

import (
	"fmt"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Sort is ORDER BY. Rows that tie stay in the order in which they came.
type Sort struct {
	Keys []syntax.SortKey
	// Top is the limit that takes only the first of its rows, or nil. Passing the demands sets it.
	Top *Limit
}

func (s *Sort) String() string {
	if s.Top != nil {
		return "sort by " + OrderText(s.Keys) + ", keeping only the top rows"
	}
	return "sort by " + OrderText(s.Keys)
}

// Expressions implements [Step].
func (s *Sort) Expressions() []*syntax.Expr {
	places := make([]*syntax.Expr, len(s.Keys))
	for i := range s.Keys {
		places[i] = &s.Keys[i].Expr
	}
	return places
}

func (s *Sort) needs(later Demand, _ *demandPass) Demand {
	needs := Demand{Repeats: later.Repeats, Order: s.Keys, Sort: s}
	if s.Top = nil; later.Sort == nil {
		if needs.Limit, needs.Exact = later.Limit, later.Exact; later.Exact {
			s.Top = later.Limit
		}
	}
	return needs
}

// Limit is SKIP and LIMIT. Either may be nil, and neither reads a variable.
type Limit struct {
	Skip, Count syntax.Expr
	// AfterWrite makes even LIMIT 0 wait for a row, which comes only once all writes are made.
	AfterWrite bool
}

// LimitTo returns LIMIT n.
func LimitTo(n int64) *Limit { return &Limit{Count: &syntax.Literal{Value: schema.IntValue(n)}} }

// IsOne reports whether the limit takes just the first row.
func (l *Limit) IsOne() bool {
	count, ok := l.Count.(*syntax.Literal)
	return ok && l.Skip == nil && count.Value.Int() == 1
}

func (l *Limit) String() string {
	switch {
	case l.Count == nil:
		return "skip " + Text(l.Skip)
	case l.Skip == nil:
		return "limit " + Text(l.Count)
	}
	return "skip " + Text(l.Skip) + ", and limit " + Text(l.Count)
}

// Expressions implements [Step].
func (l *Limit) Expressions() []*syntax.Expr { return present(&l.Skip, &l.Count) }

func (l *Limit) needs(later Demand, _ *demandPass) Demand {
	switch {
	case l.Count != nil:
		return Demand{Repeats: !l.IsOne(), Limit: l, Exact: true}
	case later.Sort == nil:
		return Demand{Repeats: true, Limit: later.Limit}
	}
	return Demand{Repeats: true}
}

// CheckAmount says why a value cannot be the operand of SKIP or LIMIT, if it cannot.
func CheckAmount(keyword string, v schema.Value) error {
	if v.Kind() != schema.KindInt || v.Int() < 0 {
		return fmt.Errorf("%s needs an integer that is not negative, not %s", keyword, v)
	}
	return nil
}
