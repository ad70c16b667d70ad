package index

import (
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// ConstraintError is the error for a row that passes a constraint's N. It is a [schema.ErrConstraint].
type ConstraintError struct {
	Constraint string   // its name
	Limit      uint64   // its N
	Count      uint64   // the length of the row, which is the longest: the least N that would hold
	Tuple      []string // the keys of the nodes that fill S
	Nodes      []string // the keys of the first few nodes in the row

	message string
}

func (v *ConstraintError) Error() string { return v.message }

// Unwrap returns [schema.ErrConstraint].
func (*ConstraintError) Unwrap() error { return schema.ErrConstraint }

// enforce returns a violation if the table passes its limit. The longest row is then among overLimit.
func (x *Index) enforce(tx *store.Tx, overLimit [][]byte, creating bool) error {
	const shownNodes = 5
	longest := x.summary(tx).longest
	if !x.Declared || longest <= x.Limit {
		return nil
	}
	key, row := x.findRow(tx, overLimit, longest, shownNodes)
	v := &ConstraintError{Constraint: x.Name, Limit: x.Limit, Count: longest}
	for _, id := range row[:min(len(row), shownNodes)] {
		v.Nodes = append(v.Nodes, strings.Clone(tx.Node(id).Key()))
	}
	for ; len(x.Members) > 0 && len(key) > 0; key = key[4:] {
		v.Tuple = append(v.Tuple, strings.Clone(tx.Node(binary.BigEndian.Uint32(key)).Key()))
	}
	counted, shared, more := "nodes", "", ""
	if x.Label != "" {
		counted = schema.QuoteName(x.Label) + " nodes"
	}
	if len(v.Tuple) > 0 {
		shared = " next to " + quoteKeys(v.Tuple)
	} else if x.Property != "" && len(row) > 0 {
		value := x.valueOf(tx.Node(row[0])).String()
		if start := fmt.Sprintf("%.80s", value); start != value {
			value = start + "..."
		}
		shared = " with " + schema.QuoteName(x.Property) + " = " + value
	}
	if longest > shownNodes {
		more = ", ..."
	}
	verb := "would be"
	if creating {
		verb = "are"
	}
	v.message = fmt.Sprintf("%s allows %d, but there %s %d %s%s (%s%s); the least N that would hold is %d",
		x.Title(), x.Limit, verb, longest, counted, shared, quoteKeys(v.Nodes), more, longest)
	return v
}

// findRow returns the first of keys whose row has this length, and at least some of that row.
func (x *Index) findRow(tx *store.Tx, keys [][]byte, length uint64, some int) (key []byte, row []uint32) {
	if x.layout() == labelLayout {
		for start, end := range tx.Labelled(x.label.id, 0) {
			for ; start < end && len(row) < some; start++ {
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

func quoteKeys(keys []string) string {
	quoted := make([]string, len(keys))
	for i, key := range keys {
		quoted[i] = schema.StringValue(key).String()
	}
	return strings.Join(quoted, ", ")
}
