package index

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// ConstraintError is the error for a row that passes a constraint's N. It is a [schema.ErrConstraint].
type ConstraintError struct {
	Constraint string      // its name
	Limit      uint64      // its N
	Count      uint64      // the length of the row, which is the longest: the least N that would hold
	Tuple      []string    // the keys of the nodes that fill S
	Nodes      []string    // the keys of the first few nodes in the row
	Edges      [][2]string // in a constraint on edges, the keys of the source and target of the first few

	message string
}

func (v *ConstraintError) Error() string { return v.message }

// Unwrap returns [schema.ErrConstraint].
func (*ConstraintError) Unwrap() error { return schema.ErrConstraint }

// shownElements is how many of a row an error names.
const shownElements = 5

// enforce returns a violation if the table passes its limit. The longest row is then among overLimit.
func (x *Index) enforce(tx *store.Tx, overLimit [][]byte, creating bool) error {
	longest := x.summary(tx).longest
	if !x.Declared || longest <= x.Limit {
		return nil
	}
	v := &ConstraintError{Constraint: x.Name, Limit: x.Limit, Count: longest}
	var counted, shared, shown string
	if x.Type != "" {
		counted = schema.QuoteName(x.Type) + " edges"
		shared, shown = x.describeEdges(tx, v, overLimit)
	} else {
		if counted = "nodes"; x.Label != "" {
			counted = schema.QuoteName(x.Label) + " nodes"
		}
		shared, shown = x.describeNodes(tx, v, overLimit)
	}
	if longest > shownElements {
		shown += ", ..."
	}
	verb := "would be"
	if creating {
		verb = "are"
	}
	v.message = fmt.Sprintf("%s allows %d, but there %s %d %s%s (%s); the least N that would hold is %d",
		x.Title(), x.Limit, verb, longest, counted, shared, shown, longest)
	return v
}

func keyOf(tx *store.Tx, id uint32) string { return strings.Clone(tx.Node(id).Key()) }

// describeNodes fills in the longest row, and says what its nodes share and which they are.
func (x *Index) describeNodes(tx *store.Tx, v *ConstraintError, overLimit [][]byte) (shared, shown string) {
	key, row := x.findRow(tx, overLimit, v.Count)
	for _, id := range row[:min(len(row), shownElements)] {
		v.Nodes = append(v.Nodes, keyOf(tx, id))
	}
	for ; len(x.Members) > 0 && len(key) > 0; key = key[4:] {
		v.Tuple = append(v.Tuple, keyOf(tx, binary.BigEndian.Uint32(key)))
	}
	if len(v.Tuple) > 0 {
		shared = " next to " + quoteKeys(v.Tuple, ", ")
	} else if x.order != nil && len(row) > 0 {
		m := entryMaker{Index: x}
		m.readNode(tx.Node(row[0]))
		shared = x.describeValues(m.values)
	}
	return shared, quoteKeys(v.Nodes, ", ")
}

// describeEdges is the same for edges.
func (x *Index) describeEdges(tx *store.Tx, v *ConstraintError, overLimit [][]byte) (shared, shown string) {
	var arrows []string
	m := entryMaker{Index: x}
	for _, e := range x.findTupleRow(tx, overLimit, v.Count) {
		ends := [2]string{keyOf(tx, e.Edge.Source), keyOf(tx, e.Edge.Target)}
		v.Edges, arrows = append(v.Edges, ends), append(arrows, quoteKeys(ends[:], " -> "))
		m.readProperties(tx.EdgeProperties(e.Edge))
	}
	return x.describeValues(m.values), strings.Join(arrows, ", ")
}

func (x *Index) describeValues(values []schema.Value) string {
	parts := make([]string, len(values))
	for i, value := range values {
		text := value.String()
		if start := fmt.Sprintf("%.80s", text); start != text {
			text = start + "..."
		}
		parts[i] = schema.QuoteName(x.order.Properties[i]) + " = " + text
	}
	return " with " + strings.Join(parts, " and ")
}

// findTupleRow returns the first few elements of the first of some rows that has this length.
func (x *Index) findTupleRow(tx *store.Tx, rows [][]byte, length uint64) (elements []ordered.Element) {
	var c store.TrieCursor
	if i := slices.IndexFunc(rows, func(row []byte) bool { return uint64(x.tupleRowLength(tx, &c, row)) == length }); i >= 0 {
		for openPrefix(&c, x.order.Trie(tx), rows[i]); len(elements) < shownElements && c.Next(); {
			elements = append(elements, x.order.Element(c.Key(), x.edgeType.id))
		}
	}
	return elements
}

// findRow returns the first of keys whose row has this length, and at least some of that row.
func (x *Index) findRow(tx *store.Tx, keys [][]byte, length uint64) (key []byte, row []uint32) {
	if x.layout() == tupleLayout {
		for _, e := range x.findTupleRow(tx, keys, length) {
			row = append(row, e.Node)
		}
		return nil, row
	}
	if x.layout() == labelLayout {
		for start, end := range tx.Labelled(x.label.id, 0) {
			for ; start < end && len(row) < shownElements; start++ {
				row = append(row, start)
			}
		}
		return nil, row
	}
	for _, key = range keys {
		if x.layout() == neighbourLayout && !(graphVersion{tx: tx}).hasLabel(binary.BigEndian.Uint32(key), x.members[0].label) {
			continue
		}
		if row = x.row(tx, row, key); uint64(len(row)) == length {
			break
		}
	}
	return key, row
}

func quoteKeys(keys []string, separator string) string {
	quoted := make([]string, len(keys))
	for i, key := range keys {
		quoted[i] = schema.StringValue(key).String()
	}
	return strings.Join(quoted, separator)
}
