package store

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/schema"
)

// Names interns labels, types or property names. An id is never taken back.
type Names struct {
	names []string
	// The latest few are apart, so that a commit which adds a name need not copy all the others.
	ids, recent map[string]uint32
	owned       bool // whether a write may change names and recent, which snapshots share
}

// ID returns the id of name.
func (n *Names) ID(name string) (uint32, bool) {
	id, ok := n.ids[name]
	if !ok {
		id, ok = n.recent[name]
	}
	return id, ok
}

// All returns the names by id. Do not change it.
func (n *Names) All() []string { return n.names }

func (n *Names) add(name string) uint32 {
	if !n.owned {
		ids, recent := n.ids, map[string]uint32{}
		if maps.Copy(recent, n.recent); len(recent)*len(recent) > len(ids) {
			maps.Copy(recent, ids)
			ids, recent = recent, map[string]uint32{}
		}
		*n = Names{names: slices.Clone(n.names), ids: ids, recent: recent, owned: true}
	}
	id := uint32(len(n.names))
	name = strings.Clone(name)
	n.names, n.recent[name] = append(n.names, name), id
	return id
}

// checkText refuses what cannot be a key or a name; what says which.
func checkText(what, text string) error {
	switch {
	case text == "":
		return fmt.Errorf("a %s cannot be empty", what)
	case len(text) > schema.MaxKeyBytes:
		return fmt.Errorf("%w: a %s may have %d bytes, and %.40q... has %d", schema.ErrLimit, what, schema.MaxKeyBytes, text, len(text))
	case !utf8.ValidString(text):
		return fmt.Errorf("the %s %q is not valid UTF-8", what, text)
	}
	return nil
}

// intern returns the id of name, adding it if it is new.
func (m *meta) intern(names *Names, tag byte, what, name string) (id uint32, added bool, err error) {
	if id, ok := names.ID(name); ok && name != "" {
		return id, false, nil
	}
	if err := checkText(what, name); err != nil {
		return 0, false, err
	}
	if len(names.names) >= schema.MaxNames {
		return 0, false, fmt.Errorf("%w: a database may have %d of each kind of name", schema.ErrLimit, schema.MaxNames)
	}
	id = names.add(name)
	m.touch(tag, id)
	m.epoch = newStamp()
	return id, true, nil
}

func (m *meta) internProperty(name string) (uint32, error) {
	if name == schema.KeyProperty {
		return 0, fmt.Errorf("%s is the key of a node, and can be set only when a node is created", name)
	}
	id, _, err := m.intern(&m.properties, propertyTag, "property name", name)
	return id, err
}

func (m *meta) internType(name string) (uint32, error) {
	id, added, err := m.intern(&m.types, typeTag, "type", name)
	if added {
		m.typeStats = append(m.typeStats, TypeStats{})
		m.typeSpaces = append(m.typeSpaces, spacesOfType(id))
	}
	return id, err
}

// internLabelSet returns the id of a combination of labels.
func (m *meta) internLabelSet(labels []string) (uint32, error) {
	ids := make([]uint32, 1, 8) // EveryNode comes first
	for _, label := range labels {
		id, added, err := m.intern(&m.labels, labelTag, "label", label)
		if err != nil {
			return 0, err
		}
		if added {
			m.labelStats = append(m.labelStats, LabelStats{})
		}
		ids = append(ids, id)
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	key := appendNumbers(make([]byte, 0, 32), ids...)
	if id, ok := m.labelSetIDs.ID(string(key)); ok {
		return id, nil
	}
	id := m.addLabelSet(string(key))
	m.touch(labelSetTag, id)
	m.epoch = newStamp()
	return id, nil
}

func (m *meta) addLabelSet(key string) uint32 {
	if !m.labelSetIDs.owned {
		m.labelSets = slices.Clip(m.labelSets)
	}
	var labels []uint32
	for r := (numberReader{[]byte(key)}); len(r.rest) > 0; {
		labels = append(labels, uint32(r.next()))
	}
	m.labelSets = append(m.labelSets, labels)
	return m.labelSetIDs.add(key)
}

// Labels returns the labels. Label [EveryNode] has the empty name.
func (tx *Tx) Labels() *Names { return &tx.meta.labels }

// Types returns the edge types.
func (tx *Tx) Types() *Names { return &tx.meta.types }

// PropertyNames returns the names of node and edge properties.
func (tx *Tx) PropertyNames() *Names { return &tx.meta.properties }

// LabelSets returns every combination of labels that a node has had, each sorted.
// Labels that share none of them share no node. Do not change it.
func (tx *Tx) LabelSets() [][]uint32 { return tx.meta.labelSets }
