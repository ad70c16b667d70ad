package plan

import (
	"fmt"
	"math"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Segment is a variable-length edge, or the edge of a shortest path. Its variable is the list of its edges.
type Segment struct {
	Edge
	At     syntax.Pos
	Length syntax.Length
	Search syntax.Search
	// Single says that it was written with no length, so that its variable is one edge.
	Single bool

	// ElementTests and LengthTests steer the search.
	ElementTests []ElementTest
	LengthTests  []LengthTest
	// Waypoints are tests that some node or edge must pass. They steer too, and their conditions are kept.
	Waypoints []ElementTest
	// PathTests are the other conditions on a shortest path. It is the shortest of those that meet them.
	PathTests []syntax.Expr
	// LengthFilters are those of them that read only its length, as LengthVariable. They tell which lengths are worth trying.
	LengthFilters  []syntax.Expr
	LengthVariable string
	// AnyPath says that one path between two ends is as good as any other, although it is read.
	AnyPath bool
}

// IsSearch reports whether only shortest paths match.
func (s Segment) IsSearch() bool { return s.Search != syntax.EveryPath }

// ElementTest is a condition on each node, or each edge, in a window of a segment.
type ElementTest struct {
	OfNodes   bool
	Variable  string // stands for the element
	Condition syntax.Expr
	Window    Window
	// Replaces is the condition of the pattern that this test stands for. It is nil if that has been kept.
	Replaces syntax.Expr
}

// Window is a slice [From..To] of a list. A negative position counts from the end.
type Window struct{ From, To int }

// Whole is the window that leaves nothing out.
var Whole = Window{0, math.MaxInt}

// Trimmed returns the window that leaves out so many items at the start and at the end.
func Trimmed(first, last int) Window {
	if last == 0 {
		return Window{first, Whole.To}
	}
	return Window{first, -last}
}

// Margins undoes [Trimmed], if w is such a window.
func (w Window) Margins() (first, last int, ok bool) {
	return w.From, max(0, -w.To), w.From >= 0 && (w.To < 0 || w.To == Whole.To)
}

func (w Window) String() string {
	switch {
	case w == Whole:
		return ""
	case w.To == Whole.To:
		return fmt.Sprintf("[%d..]", w.From)
	}
	return fmt.Sprintf("[%d..%d]", w.From, w.To)
}

// LengthTest compares the number of a segment's edges, plus Offset, with a value that is known only at run time.
type LengthTest struct {
	Offset  int
	Op      schema.Op // a comparison other than <>, or IN
	Operand syntax.Expr
	// PassesNaN says that it was written as NOT of the opposite comparison, which holds for NaN.
	PassesNaN bool
	// Replaces is as for an [ElementTest].
	Replaces syntax.Expr
}

// Narrow returns the lengths within l that can pass the test, given the value of its operand.
// For IN they include those between the items.
func (t *LengthTest) Narrow(l syntax.Length, operand schema.Value) syntax.Length {
	if t.PassesNaN && operand.IsNumber() && math.IsNaN(operand.Float()) {
		return l
	}
	values := []schema.Value{operand}
	if t.Op == schema.OpIn {
		values = operand.List()
	}
	least, most := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if x := v.Float() - float64(t.Offset); v.IsNumber() && !math.IsNaN(x) {
			low, high := integersPassing(t.Op, x)
			least, most = min(least, low), max(most, high)
		}
	}
	least, most = max(least, float64(l.Min)), min(most, float64(l.Max))
	if least > most {
		return syntax.Length{Min: 1, Max: 0}
	}
	return syntax.Length{Min: int(least), Max: int(most)}
}

// integersPassing returns the least and the greatest integer n for which "n op x" holds.
func integersPassing(op schema.Op, x float64) (low, high float64) {
	switch op {
	case schema.OpLess:
		return math.Inf(-1), math.Ceil(x) - 1
	case schema.OpLessOrEqual:
		return math.Inf(-1), math.Floor(x)
	case schema.OpGreater:
		return math.Floor(x) + 1, math.Inf(1)
	case schema.OpGreaterOrEqual:
		return math.Ceil(x), math.Inf(1)
	}
	return math.Ceil(x), math.Floor(x)
}

// Expressions returns the places of the tests.
func (s *Segment) Expressions() []*syntax.Expr {
	places := append(PlacesOf(s.PathTests), PlacesOf(s.LengthFilters)...)
	for i := range s.ElementTests {
		places = append(places, &s.ElementTests[i].Condition)
	}
	for i := range s.Waypoints {
		places = append(places, &s.Waypoints[i].Condition)
	}
	for i := range s.LengthTests {
		places = append(places, &s.LengthTests[i].Operand)
	}
	return places
}

func (t *ElementTest) String() string {
	list := "edges"
	if t.OfNodes {
		list = "nodes"
	}
	return fmt.Sprintf("%s in %s%s has %s", Name(t.Variable), list, t.Window, Text(t.Condition))
}

func (t *LengthTest) String() string {
	if t.Offset != 0 {
		return fmt.Sprintf("length %+d %s %s", t.Offset, t.Op, Text(t.Operand))
	}
	return fmt.Sprintf("length %s %s", t.Op, Text(t.Operand))
}

// Notes describes the tests.
func (s *Segment) Notes() (notes []string) {
	for i := range s.ElementTests {
		notes = append(notes, "each "+s.ElementTests[i].String())
	}
	for i := range s.Waypoints {
		notes = append(notes, "some "+s.Waypoints[i].String())
	}
	for i := range s.LengthTests {
		notes = append(notes, s.LengthTests[i].String())
	}
	if len(s.PathTests) > 0 {
		notes = append(notes, "the shortest with "+Conjunction(s.PathTests))
	}
	if len(s.LengthFilters) > 0 {
		notes = append(notes, "trying only where "+Conjunction(s.LengthFilters))
	}
	if s.AnyPath {
		notes = append(notes, "any one path")
	}
	return notes
}
