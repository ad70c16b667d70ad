package views

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// View is a stored view, valid for one epoch of the store.
type View struct {
	Definition
	Stale bool

	id   uint32
	text string // the stored definition
}

// Definition is what CREATE VIEW says.
type Definition struct {
	Name     string
	Pattern  *schema.Pattern
	Deferred bool // a relevant write marks it stale, instead of updating it
}

// String returns the statement that creates the view.
func (d Definition) String() string {
	head := "CREATE VIEW "
	if d.Deferred {
		head = "CREATE DEFERRED VIEW "
	}
	return head + schema.QuoteVariable(d.Name) + " AS " + lower.Text(d.Pattern)
}

// Load returns the views, oldest first. It does not parse those again that an earlier call returned.
func Load(tx *store.Tx, earlier []*View) ([]*View, error) {
	var all []*View
	for _, entry := range tx.Catalog() {
		if !strings.HasPrefix(entry.Definition, "CREATE VIEW ") && !strings.HasPrefix(entry.Definition, "CREATE DEFERRED VIEW ") {
			continue
		}
		for len(earlier) > 0 && earlier[0].id < entry.ID {
			earlier = earlier[1:]
		}
		v := &View{id: entry.ID, text: entry.Definition}
		if len(earlier) > 0 && earlier[0].text == v.text {
			v.Definition = earlier[0].Definition
		} else if err := v.parse(); err != nil {
			return nil, err
		}
		v.Stale = v.Deferred && v.state(tx).stale
		all = append(all, v)
	}
	return all, nil
}

func (v *View) parse() error {
	statement, err := syntax.Parse(v.text)
	if create, ok := statement.(*syntax.CreateView); ok {
		v.Name, v.Deferred = create.Name, create.Deferred
		v.Pattern, err = lower.Match(create.Match, lower.Outer{})
	}
	if v.Pattern == nil {
		return fmt.Errorf("%w: a stored definition cannot be read: %w", schema.ErrDamaged, err)
	}
	return nil
}

// Drop removes the view and its extension.
func (v *View) Drop(tx *store.Tx) { tx.Undefine(v.id) }

// Title names the view in a message.
func (v *View) Title() string { return "view " + schema.QuoteName(v.Name) }

// partsOf returns the view's pattern, and then that of each predicate.
func partsOf(p *schema.Pattern) []*schema.Pattern {
	parts := []*schema.Pattern{p}
	for _, predicate := range p.Predicates {
		parts = append(parts, predicate.Pattern)
	}
	return parts
}

// state is stored as uvarints: 1 if stale, the size of each node's set part by part, and
// the number of pairs of each edge.
type state struct {
	stale bool
	nodes [][]int64
	pairs []int64
}

func (v *View) state(tx *store.Tx) *state {
	data := tx.State(v.id)
	read := func(n int) []int64 {
		numbers := make([]int64, n)
		for i := range numbers {
			if number, size := binary.Uvarint(data); size > 0 {
				numbers[i], data = int64(number), data[size:]
			}
		}
		return numbers
	}
	s := &state{stale: read(1)[0] == 1}
	for _, part := range partsOf(v.Pattern) {
		s.nodes = append(s.nodes, read(len(part.Nodes)))
	}
	s.pairs = read(len(v.Pattern.Edges))
	return s
}

func (s *state) encode() []byte {
	data := []byte{0}
	if s.stale {
		data[0] = 1
	}
	for _, numbers := range append(s.nodes[:len(s.nodes):len(s.nodes)], s.pairs) {
		for _, n := range numbers {
			data = binary.AppendUvarint(data, uint64(n))
		}
	}
	return data
}

// Size is how much an extension holds.
type Size struct{ Nodes, Pairs int64 }

func (s *state) size() (size Size) {
	for _, part := range s.nodes {
		for _, n := range part {
			size.Nodes += n
		}
	}
	for _, n := range s.pairs {
		size.Pairs += n
	}
	return size
}

// Size returns the size of the view's extension.
func (v *View) Size(tx *store.Tx) Size { return v.state(tx).size() }

func (v *View) sets(tx *store.Tx) *store.Sets { return tx.RowSets(v.id, "nodes") }

func setKey(part, node int) []byte {
	return append(binary.BigEndian.AppendUint32(nil, uint32(part)), byte(node))
}

// lists returns the pairs of one link of an edge, from one end.
func (v *View) lists(tx *store.Tx, edge int, link source.Link, fromLeft bool) *store.Lists {
	name := strconv.AppendInt(make([]byte, 0, 24), int64(edge), 10)
	name = strconv.AppendUint(append(name, '/'), uint64(link.Type), 10)
	name = append(name, "/>/<"[2*boolToInt(link.Reversed):][:2]...)
	return tx.RowLists(v.id, string(append(name, "rl"[boolToInt(fromLeft)])))
}

func boolToInt(b bool) int {
	if b {
		return 1
	}
	return 0
}
