package expr

import (
	"iter"
	"math"

	"github.com/gstore-db/gstore/schema"
)

// Upper limits on the sizes of values, by which expressions are priced.

// Endless stands for every amount that is too great to tell. It is above the greatest int64.
const Endless = 1e19

// Shape is the most that a value may be, in all that decides the work of handling it. The zero Shape is null.
type Shape struct {
	Type Type
	// Items is the length of a list, a map or a path, and Nested counts the items at every depth.
	Items, Nested float64
	Text          float64 // bytes, at every depth
	// Records is how many are looked up to hand the value out: those of its nodes and edges, at every depth.
	Records   float64
	Magnitude float64 // of an integer

	item  *Shape        // nil if nothing more is known of the items
	value *schema.Value // nil unless it is the same throughout the run, and known
}

// Anything is the shape of a value of which nothing is known.
var Anything = Shape{Type: Any, Items: Endless, Nested: Endless, Text: Endless, Records: Endless, Magnitude: Endless}

// Scalar returns the shape of any value of types that have no size.
func Scalar(t Type) Shape { return Shape{Type: t, Magnitude: Endless} }

// Integer returns the shape of the integers up to some magnitude.
func Integer(most float64) Shape { return Shape{Type: Int, Magnitude: most} }

// Text returns the shape of the strings up to some length.
func Text(bytes float64) Shape { return Shape{Type: String, Text: min(bytes, Endless)} }

// Element returns the shape of a node, an edge or either. An edge is handed out with the keys of its ends.
func Element(t Type) Shape {
	if t&Edge != 0 {
		return Shape{Type: t, Records: 3}
	}
	return Shape{Type: t, Records: 1}
}

// ListOf returns the shape of the lists of up to n such items.
func ListOf(n float64, item Shape) Shape {
	n, item.value = min(n, Endless), nil
	return Shape{Type: List, Items: n, Nested: n * (1 + item.Nested), Text: n * item.Text, Records: n * item.Records, item: &item}.capped()
}

// MapOf returns the shape of the maps that have up to all these entries.
func MapOf(entries iter.Seq2[string, Shape]) Shape {
	s := Shape{Type: Map}
	for name, item := range entries {
		s.add(item, name)
	}
	return s.capped()
}

// PathOf returns the shape of the paths of up to so many edges.
func PathOf(edges float64) Shape {
	path := ListOf(2*edges+1, Element(Node|Edge))
	path.Type, path.Records = Path, 4*edges+1
	return path
}

// Stored returns the shape of a property whose values have up to so many items and bytes, counted as the store does.
func Stored(items, text float64) Shape {
	s := Shape{Type: Storable, Items: max(0, items-1), Nested: max(0, items-1), Text: max(0, text-1), Magnitude: Endless}
	if items == 0 {
		s.Type &^= List | Map
	}
	if text == 0 {
		s.Type &^= String
	}
	return s
}

// ShapeOf returns the shape of a value that stays the same throughout a run.
func ShapeOf(v schema.Value) Shape {
	s := measureShape(v)
	s.value = &v
	return s
}

func measureShape(v schema.Value) Shape {
	s := Shape{Type: TypeOf(v), Text: float64(len(v.Text()))}
	if s.Type&(Node|Edge) != 0 {
		return Element(s.Type)
	}
	if s.Type == Int {
		s.Magnitude = math.Abs(v.Float())
	}
	for _, item := range v.List() {
		s.add(measureShape(item), "")
	}
	for _, field := range v.Map() {
		s.add(measureShape(field.Value), field.Name)
	}
	return s
}

// add puts one more item in a list or a map that is being made.
func (s *Shape) add(item Shape, name string) {
	if s.item == nil {
		s.item = new(Shape)
	}
	*s.item = s.item.Or(item)
	s.Items, s.Nested, s.Text, s.Records = s.Items+1, s.Nested+1+item.Nested, s.Text+item.Text+float64(len(name)), s.Records+item.Records
}

func (s Shape) capped() Shape {
	s.Items, s.Nested, s.Text = min(s.Items, Endless), min(s.Nested, Endless), min(s.Text, Endless)
	s.Records, s.Magnitude = min(s.Records, Endless), min(s.Magnitude, Endless)
	return s
}

// Or returns the shape of a value that has either shape.
func (s Shape) Or(other Shape) Shape {
	either := Shape{
		Type: s.Type | other.Type, Items: max(s.Items, other.Items), Nested: max(s.Nested, other.Nested), Text: max(s.Text, other.Text),
		Records: max(s.Records, other.Records), Magnitude: max(s.Magnitude, other.Magnitude),
	}
	if s.item != nil || other.item != nil {
		item := s.Item().Or(other.Item())
		either.item = &item
	}
	return either
}

// Item returns the shape of an item of a list, a map or a path.
func (s Shape) Item() Shape {
	switch {
	case s.item != nil:
		return *s.item
	case s.Items == 0:
		return Shape{}
	}
	item := Shape{Type: Storable, Items: s.Nested - 1, Nested: s.Nested - 1, Text: s.Text, Records: s.Records, Magnitude: Endless}
	if s.Records > 0 {
		item.Type = Any
	}
	return item
}

// AsList returns the shape of the items that a value stands for where any other than a list is its own one item.
func (s Shape) AsList() Shape {
	if s.Type&^List == 0 {
		return s
	}
	other := s
	if other.Type &^= List; other.Type&(Map|Path) == 0 {
		other.Items, other.Nested, other.item = 0, 0, nil
	}
	if s.Type&List == 0 {
		return ListOf(1, other)
	}
	s.Type = List
	return s.Or(ListOf(1, other))
}

// Visit is the work of comparing the value with any other.
func (s Shape) Visit() float64 { return s.Nested + comparing(s.Text) }

// comparing is the work that [schema.Metered] tells of for some text.
func comparing(bytes float64) float64 {
	const comparedPerUnit = 256
	return math.Floor(bytes / comparedPerUnit)
}

// Key is the work of [Env.AppendKey].
func (s Shape) Key() float64 {
	const bytesPerItem = 24
	return 2*s.Nested + textUnits(s.Text+bytesPerItem*(1+s.Nested))
}

func textUnits(bytes float64) float64 { return math.Floor(bytes / bytesPerUnit) }

// within reports whether handling a value of shape s is no more work than one of the other.
func (s Shape) within(other Shape) bool {
	return s.Type&^other.Type == 0 && s.Items <= other.Items && s.Nested <= other.Nested && s.Text <= other.Text &&
		s.Records <= other.Records && s.Magnitude <= other.Magnitude
}
