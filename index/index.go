package index

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Index is a constraint or an index, valid for one epoch of the store.
type Index struct {
	schema.Access
	id   uint32
	text string // the stored definition

	label   nameID
	members []member

	order        *ordered.Index // nil if it has none
	sortedBy     []property
	edgeType     nameID // of the edges that are in order
	supplemented bool   // whether it may have a supplement

	// proposed, if set, is the state of an index that has been measured but not built.
	proposed *summary
	widened  widening
}

// nameID is the id of a label, type or property name, which the graph may not have yet.
type nameID struct {
	id    uint32
	known bool
}

func resolve(names *store.Names, text string) nameID {
	id, known := names.ID(text)
	return nameID{id, known}
}

type member struct {
	label     nameID
	types     []uint32
	direction schema.Direction // as seen from the counted node
}

func newIndex(tx *store.Tx, id uint32, a schema.Access) *Index {
	x := &Index{Access: a, id: id, label: resolve(tx.Labels(), a.Label)}
	for _, m := range a.Members {
		resolved := member{label: resolve(tx.Labels(), m.Label), direction: m.Direction}
		for edgeType, text := range tx.Types().All() {
			if m.Type == "" || m.Type == text {
				resolved.types = append(resolved.types, uint32(edgeType))
			}
		}
		x.members = append(x.members, resolved)
	}
	x.describeOrder(tx)
	return x
}

// resolvesAlike reports whether the names of an index of nodes or edges by their properties have the ids that they had.
func (x *Index) resolvesAlike(tx *store.Tx) bool {
	if x.order == nil || len(x.members) > 0 || x.label != resolve(tx.Labels(), x.Label) || x.edgeType != resolve(tx.Types(), x.order.Type) {
		return false
	}
	for i, name := range x.order.Properties {
		if x.sortedBy[i].nameID != resolve(tx.PropertyNames(), name) {
			return false
		}
	}
	return true
}

// Load returns the constraints and indexes, oldest first. It reuses what it can of those that an
// earlier call returned.
func Load(tx *store.Tx, earlier []*Index) ([]*Index, error) {
	var all []*Index
	for _, entry := range tx.Catalog() {
		if !strings.HasPrefix(entry.Definition, "CREATE CONSTRAINT ") && !strings.HasPrefix(entry.Definition, "CREATE INDEX ") {
			continue
		}
		for len(earlier) > 0 && earlier[0].id < entry.ID {
			earlier = earlier[1:]
		}
		var a schema.Access
		if len(earlier) > 0 && earlier[0].text == entry.Definition {
			if earlier[0].id == entry.ID && earlier[0].resolvesAlike(tx) {
				all = append(all, earlier[0])
				continue
			}
			a = earlier[0].Access
		} else {
			statement, err := syntax.Parse(entry.Definition)
			create, ok := statement.(*syntax.CreateAccess)
			if !ok {
				return nil, fmt.Errorf("%w: a stored definition cannot be read: %w", schema.ErrDamaged, err)
			}
			a = create.Access
		}
		x := newIndex(tx, entry.ID, a)
		x.text, x.supplemented, all = entry.Definition, strings.HasSuffix(entry.Definition, ordered.SupplementMark), append(all, x)
	}
	return all, nil
}

// Drop removes the index and its rows.
func (x *Index) Drop(tx *store.Tx) { tx.Undefine(x.id) }

// Title names the index in a message.
func (x *Index) Title() string {
	if x.Declared {
		return "constraint " + schema.QuoteName(x.Name)
	}
	return "index " + schema.QuoteName(x.Name)
}

// layout is how a table is kept.
type layout uint8

const (
	labelLayout     layout = iota // the label's set
	propertyLayout                // sets, by value
	neighbourLayout               // lists, by node
	starLayout                    // sets, by tuple of nodes
	tupleLayout                   // a trie, by the values of several properties or of an edge's
)

func (x *Index) layout() layout {
	switch {
	case x.Property != "":
		return propertyLayout
	case len(x.Properties) > 0:
		return tupleLayout
	case len(x.Members) == 0:
		return labelLayout
	case len(x.Members) == 1:
		return neighbourLayout
	}
	return starLayout
}

func isExact(m schema.Member) bool { return m.Type != "" && m.Direction != schema.Either }

// hasExceptions reports whether each row is a list of the adjacency, but for the exceptions that the state counts.
func (x *Index) hasExceptions() bool { return len(x.Members) == 1 && isExact(x.Members[0]) }

// followsAdjacency reports whether only exceptions are stored. Ordered neighbours store all rows,
// which adds little to their entries, so that no one edge makes a hub's row be copied.
func (x *Index) followsAdjacency() bool { return x.hasExceptions() && len(x.OrderBy) == 0 }

func (x *Index) sets(tx *store.Tx) *store.Sets   { return tx.RowSets(x.id, ordered.SetsName) }
func (x *Index) lists(tx *store.Tx) *store.Lists { return tx.RowLists(x.id, "lists") }

// exceptionsKey names the one set of a table that follows the adjacency.
var exceptionsKey = []byte{'x'}

func appendTupleKey(dst []byte, tuple []uint32) []byte {
	for _, id := range tuple {
		dst = binary.BigEndian.AppendUint32(dst, id)
	}
	return dst
}

func isFraction(v schema.Value) bool {
	return v.Kind() == schema.KindFloat && (v.Float() != math.Trunc(v.Float()) || math.Abs(v.Float()) >= 1<<63)
}

// covers reports whether a node has the label.
func (x *Index) covers(node store.Node) bool { return x.label.known && node.HasLabel(x.label.id) }

func (x *Index) labelSize(tx *store.Tx) int64 {
	if !x.label.known {
		return 0
	}
	return tx.LabelStats(x.label.id).Nodes
}

// valueOf returns the value of a node in an index on one property, or null if it lacks the label.
func (x *Index) valueOf(node store.Node) schema.Value {
	if !x.covers(node) {
		return schema.Value{}
	}
	return x.sortedBy[0].of(node)
}
