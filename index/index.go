package index

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"strings"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Index is a constraint or an index, valid for one epoch of the store.
type Index struct {
	schema.Access
	id   uint32
	text string // the stored definition

	label    nameID
	property nameID
	members  []member
	// proposed, if set, is the state of an index that has been measured but not built.
	proposed *summary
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
	x := &Index{Access: a, id: id, label: resolve(tx.Labels(), a.Label), property: resolve(tx.PropertyNames(), a.Property)}
	for _, m := range a.Members {
		resolved := member{label: resolve(tx.Labels(), m.Label), direction: m.Direction}
		for edgeType, text := range tx.Types().All() {
			if m.Type == "" || m.Type == text {
				resolved.types = append(resolved.types, uint32(edgeType))
			}
		}
		x.members = append(x.members, resolved)
	}
	return x
}

// Load returns the constraints and indexes, oldest first. It does not parse those again that an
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
		x.text, all = entry.Definition, append(all, x)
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
	starLayout                    // sets, by tuple
)

func (x *Index) layout() layout {
	switch {
	case x.Property != "":
		return propertyLayout
	case len(x.Members) == 0:
		return labelLayout
	case len(x.Members) == 1:
		return neighbourLayout
	}
	return starLayout
}

func isExact(m schema.Member) bool { return m.Type != "" && m.Direction != schema.Either }

// followsAdjacency reports whether only exceptions are stored.
func (x *Index) followsAdjacency() bool { return len(x.Members) == 1 && isExact(x.Members[0]) }

func (x *Index) sets(tx *store.Tx) *store.Sets   { return tx.RowSets(x.id, "sets") }
func (x *Index) lists(tx *store.Tx) *store.Lists { return tx.RowLists(x.id, "lists") }

// exceptionsKey names the one set of a table that follows the adjacency.
var exceptionsKey = []byte{'x'}

// appendValueKey returns the key of the row for a property's value.
func appendValueKey(dst []byte, v schema.Value) []byte {
	const longest, hashedTag = 200, 0xfe
	key := v.AppendKey(dst)
	if len(key)-len(dst) <= longest {
		return key
	}
	sum := sha256.Sum256(key[len(dst):])
	return append(append(dst, hashedTag), sum[:]...)
}

func appendTupleKey(dst []byte, tuple []uint32) []byte {
	for _, id := range tuple {
		dst = binary.BigEndian.AppendUint32(dst, id)
	}
	return dst
}

func isFraction(v schema.Value) bool {
	return v.Kind() == schema.KindFloat && (v.Float() != math.Trunc(v.Float()) || math.Abs(v.Float()) >= 1<<63)
}

func (x *Index) valueOf(node store.Node) schema.Value {
	switch {
	case !x.label.known || !node.HasLabel(x.label.id):
		return schema.Value{}
	case x.Property == schema.KeyProperty:
		return schema.StringValue(node.Key())
	case !x.property.known:
		return schema.Value{}
	}
	return node.Properties().GetByID(x.property.id)
}
