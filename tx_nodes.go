package gstore

import (
	"fmt"
	"iter"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

func (tx *Tx) lookup(key string) (uint32, error) {
	id, found := tx.store.Lookup(key)
	if !found {
		return 0, fmt.Errorf("node %.80q %w", key, ErrNotFound)
	}
	return id, nil
}

// Node returns the node with this key, or [ErrNotFound].
func (tx *Tx) Node(key string) (node Node, err error) {
	err = tx.read(func() error {
		id, err := tx.lookup(key)
		if err == nil {
			node = (&valueCopier{tx: tx.store}).node(id)
		}
		return err
	})
	return node, err
}

// Nodes yields the nodes that have a label, or all nodes if it is empty. The loop may write.
func (tx *Tx) Nodes(label string) iter.Seq2[Node, error] {
	return tx.eachNode(func() ([]uint32, error) {
		var ids match.Builder
		if id, known := tx.store.Labels().ID(label); known {
			for start, end := range tx.store.Labelled(id, 0) {
				ids.AddRange(start, end)
			}
		}
		return ids.Set().IDs(), nil
	})
}

func (tx *Tx) eachNode(list func() ([]uint32, error)) iter.Seq2[Node, error] {
	return each(tx, list, tx.store.DeletedNode, (*valueCopier).node)
}

// each yields the elements that list gives at the start, less those deleted since. An error comes last.
func each[ID, Element any](tx *Tx, list func() ([]ID, error), deleted func(ID) bool, read func(*valueCopier, ID) Element) iter.Seq2[Element, error] {
	return func(yield func(Element, error) bool) {
		var ids []ID
		var element, none Element
		reader := valueCopier{tx: tx.store}
		err := tx.read(func() (err error) {
			ids, err = list()
			return err
		})
		for ; err == nil && len(ids) > 0; ids = ids[1:] {
			if deleted(ids[0]) {
				continue
			}
			err = tx.read(func() error {
				element = read(&reader, ids[0])
				return nil
			})
			if err == nil && !yield(element, nil) {
				return
			}
		}
		if err != nil {
			yield(none, err)
		}
	}
}

// AddNode creates a node and returns its key, which is generated if node has none. A key
// that is taken is an [ErrExists].
func (tx *Tx) AddNode(node Node) (key string, err error) {
	err = tx.write(func() error {
		fields, err := fieldsOf(node.Properties)
		if key = node.Key; err == nil && key == "" {
			key, err = tx.store.NewKey()
		}
		if err == nil {
			_, err = tx.store.CreateNode(schema.NodeRecord{Key: key, Labels: node.Labels, Properties: fields})
		}
		return err
	})
	return key, err
}

// PutNode creates the node with this key or, if it exists, replaces its labels and properties.
func (tx *Tx) PutNode(node Node) error {
	return tx.write(func() error {
		fields, err := fieldsOf(node.Properties)
		if err != nil {
			return err
		}
		if id, found := tx.store.Lookup(node.Key); found {
			return tx.store.UpdateNode(id, node.Labels, fields)
		}
		_, err = tx.store.CreateNode(schema.NodeRecord{Key: node.Key, Labels: node.Labels, Properties: fields})
		return err
	})
}

func (tx *Tx) changeNode(key string, change func(*schema.NodeRecord) error) error {
	return tx.write(func() error {
		id, err := tx.lookup(key)
		if err != nil {
			return err
		}
		stored := tx.store.Node(id)
		node := schema.NodeRecord{Labels: stored.Labels(), Properties: stored.Properties().All()}
		if err := change(&node); err != nil {
			return err
		}
		return tx.store.UpdateNode(id, node.Labels, node.Properties)
	})
}

// AddLabels gives a node more labels.
func (tx *Tx) AddLabels(key string, labels ...string) error {
	return tx.changeNode(key, func(node *schema.NodeRecord) error {
		node.Labels = append(node.Labels, labels...)
		return nil
	})
}

// RemoveLabels takes from a node those of these labels that it has.
func (tx *Tx) RemoveLabels(key string, labels ...string) error {
	return tx.changeNode(key, func(node *schema.NodeRecord) error {
		node.Labels = slices.DeleteFunc(node.Labels, func(label string) bool { return slices.Contains(labels, label) })
		return nil
	})
}

// SetProperties sets some properties of a node, and leaves the others. A nil value removes one.
func (tx *Tx) SetProperties(key string, properties map[string]any) error {
	return tx.changeNode(key, func(node *schema.NodeRecord) error {
		fields, err := fieldsOf(properties)
		node.Properties = schema.SortFields(slices.Concat(node.Properties, fields))
		return err
	})
}

// DeleteNode removes a node. If it has edges, that is an [ErrConstraint].
func (tx *Tx) DeleteNode(key string) error {
	return tx.write(func() error {
		id, err := tx.lookup(key)
		if err != nil {
			return err
		}
		return tx.store.DeleteNode(id)
	})
}

// DetachDeleteNode removes a node and its edges.
func (tx *Tx) DetachDeleteNode(key string) error {
	return tx.write(func() error {
		edges, err := tx.edgesAt(key, Either, nil)
		for i := 0; err == nil && i < len(edges); i++ {
			err = tx.store.DeleteEdge(edges[i])
		}
		if err != nil {
			return err
		}
		return tx.DeleteNode(key)
	})
}
