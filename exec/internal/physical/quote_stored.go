package physical

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// storedShapes is the most that the store holds, with what the statement has written so far.
type storedShapes struct {
	tx *store.Tx
	// written is by property. Under the empty name it has the maps whose names are not known.
	written map[string]expr.Shape
	names   float64     // labels and types that may be new
	all     *expr.Shape // nil until needed
}

func (s *storedShapes) write(name string, value expr.Shape) {
	if s.written == nil {
		s.written = map[string]expr.Shape{}
	}
	s.written[name], s.all = s.written[name].Or(value), nil
}

// Property implements [expr.StoredShapes].
func (s *storedShapes) Property(name string) expr.Shape {
	size := s.tx.ValueSize(name)
	shape := expr.Stored(float64(size.Items), float64(size.Text)).Or(s.written[name]).Or(s.written[""].Item())
	shape.Nested, shape.Text = min(shape.Nested, schema.MaxPropertyBytes), min(shape.Text, schema.MaxPropertyBytes)
	return shape
}

// Properties implements [expr.StoredShapes].
func (s *storedShapes) Properties() expr.Shape {
	if s.all == nil {
		all := expr.MapOf(func(yield func(string, expr.Shape) bool) {
			for _, name := range s.tx.PropertyNames().All() {
				yield(name, s.Property(name))
			}
			for name, shape := range s.written {
				if _, known := s.tx.PropertyNames().ID(name); !known {
					yield(name, shape.Or(shape.Item()))
				}
			}
		})
		all.Items += s.written[""].Items
		all.Nested, all.Text = min(all.Nested, schema.MaxPropertyBytes), min(all.Text, schema.MaxPropertyBytes)
		s.all = &all
	}
	return *s.all
}

// Names implements [expr.StoredShapes].
func (s *storedShapes) Names() expr.Shape {
	var longest, labels int
	for _, names := range []*store.Names{s.tx.Labels(), s.tx.Types()} {
		for _, name := range names.All() {
			longest = max(longest, len(name))
		}
	}
	for _, set := range s.tx.LabelSets() {
		labels = max(labels, len(set)-1) // each has that of every node
	}
	if s.names > 0 {
		longest = schema.MaxKeyBytes
	}
	return expr.ListOf(float64(labels)+s.names, expr.Text(float64(longest)))
}

// Record implements [expr.StoredShapes].
func (s *storedShapes) Record() float64 { return 1 + float64(source.RecordWork(int(s.recordBytes()))) }

func (s *storedShapes) recordBytes() float64 {
	const bytesPerItem = 24 // a date-time with the number of its name
	all := s.Properties()
	return min(all.Text+bytesPerItem*all.Nested, schema.MaxPropertyBytes)
}

// handOut returns the work of copying a value out of the transaction.
func (s *storedShapes) handOut(value expr.Shape) float64 {
	record := s.Properties()
	items, text := value.Nested+value.Records*record.Nested, value.Text+value.Records*(record.Text+s.Property(schema.KeyProperty).Text)
	return value.Records + float64(source.CopyWork(int64(min(items, 1<<60)), int64(min(text, 1<<60))))
}
