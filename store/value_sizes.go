package store

import (
	"maps"
	"math"

	"github.com/gstore-db/gstore/schema"
)

// ValueSize is the most that any value of one property has held. It never goes down.
type ValueSize struct {
	// Items counts the items of lists and maps at every depth, and one for the outermost. It is 0 if there has been none.
	Items int64
	// Text counts the bytes of strings and of the names in maps, and one for each string.
	Text int64
}

// keySize is the place of the nodes' keys among the sizes of properties.
const keySize = math.MaxUint32

// KnowsValueSizes reports whether [Tx.ValueSize] is taken from the data.
func (tx *Tx) KnowsValueSizes() bool { return tx.meta.sized }

// ValueSize returns the size of a property, which may be [schema.KeyProperty]. Release 1 keeps no sizes, so
// in a file that it has made or added to, any value may be as large as the limits allow.
func (tx *Tx) ValueSize(property string) ValueSize {
	id, known := tx.meta.properties.ID(property)
	switch isKey := property == schema.KeyProperty; {
	case isKey && tx.meta.sized:
		return tx.meta.sizes[keySize]
	case isKey:
		return ValueSize{Text: 1 + schema.MaxKeyBytes}
	case !known:
		return ValueSize{}
	case tx.meta.sized:
		return tx.meta.sizes[id]
	}
	return ValueSize{Items: schema.MaxPropertyBytes, Text: schema.MaxPropertyBytes}
}

func (s *ValueSize) add(v schema.Value) {
	if v.Kind() == schema.KindString {
		s.Text += 1 + int64(len(v.Text()))
	}
	for _, item := range v.List() {
		s.Items++
		s.add(item)
	}
	for _, field := range v.Map() {
		s.Items, s.Text = s.Items+1, s.Text+int64(len(field.Name))
		s.add(field.Value)
	}
}

// noteValue is told of each value that is about to be stored.
func (m *meta) noteValue(id uint32, v schema.Value) {
	var size ValueSize
	switch v.Kind() {
	case schema.KindList, schema.KindMap:
		size.Items = 1
	case schema.KindString:
	default:
		return
	}
	size.add(v)
	if known := m.sizes[id]; m.sized && (size.Items > known.Items || size.Text > known.Text) {
		m.setSize(id, ValueSize{max(size.Items, known.Items), max(size.Text, known.Text)})
	}
}

// internField returns the id of a property's name, and notes the size of its value.
func (m *meta) internField(f schema.Field) (uint32, error) {
	id, err := m.internProperty(f.Name)
	if err == nil {
		m.noteValue(id, f.Value)
	}
	return id, err
}

func (m *meta) setSize(id uint32, size ValueSize) {
	if !m.ownsSizes {
		m.sizes, m.ownsSizes = maps.Clone(m.sizes), true
	}
	m.sizes[id] = size
	m.touch(sizeTag, id)
}
