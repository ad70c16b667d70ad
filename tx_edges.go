package gstore

import (
	"fmt"
	"iter"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
)

// Direction is the way that edges point, as seen from a node.
type Direction uint8

// The directions.
const (
	Outgoing Direction = Direction(schema.Outgoing)
	Incoming Direction = Direction(schema.Incoming)
	Either   Direction = Direction(schema.Either)
)

func (tx *Tx) edgesAt(key string, direction Direction, types []string) (edges []schema.EdgeID, err error) {
	id, err := tx.lookup(key)
	if err != nil {
		return nil, err
	}
	for _, link := range source.LinksOf(tx.store, &schema.PatternEdge{Types: types}) {
		edges = tx.store.Edges(link.Type).AppendAt(edges, id, schema.Direction(direction))
	}
	return edges, nil
}

// Edges yields the edges at a node: those of the given types, or else all. The loop may write.
func (tx *Tx) Edges(key string, direction Direction, types ...string) iter.Seq2[Edge, error] {
	return each(tx, func() ([]schema.EdgeID, error) { return tx.edgesAt(key, direction, types) }, tx.store.DeletedEdge, (*valueCopier).edge)
}

// Neighbours yields the nodes at the other ends of those edges, each once. The loop may write.
func (tx *Tx) Neighbours(key string, direction Direction, types ...string) iter.Seq2[Node, error] {
	return tx.eachNode(func() ([]uint32, error) {
		id, err := tx.lookup(key)
		if err != nil {
			return nil, err
		}
		var ids match.Builder
		for _, link := range source.LinksOf(tx.store, &schema.PatternEdge{Types: types, Direction: schema.Direction(direction)}) {
			ids.Add(tx.store.Edges(link.Type).Lists(link.Direction(true)).List(id))
		}
		return ids.Set().IDs(), nil
	})
}

// find returns the stored edge that e names. Without an error, at least its ends are set.
func (tx *Tx) find(e Edge) (id schema.EdgeID, found bool, err error) {
	if id.Source, err = tx.lookup(e.Source); err != nil {
		return id, false, err
	}
	if id.Target, err = tx.lookup(e.Target); err != nil {
		return id, false, err
	}
	if id.Type, found = tx.store.Types().ID(e.Type); !found {
		return id, false, nil
	}
	if id.Ordinal = e.Ordinal; e.Ordinal > 0 {
		return id, tx.store.HasEdge(id), nil
	}
	id, found = tx.store.OldestEdge(id.Source, id.Type, id.Target)
	return id, found, nil
}

func (tx *Tx) mustFind(e Edge) (schema.EdgeID, error) {
	id, found, err := tx.find(e)
	if err == nil && !found {
		err = fmt.Errorf("edge %.80q-[:%s]->%.80q %w", e.Source, schema.QuoteName(e.Type), e.Target, ErrNotFound)
	}
	return id, err
}

// Edge returns the oldest edge of a type between two nodes, or [ErrNotFound].
func (tx *Tx) Edge(source, edgeType, target string) (edge Edge, err error) {
	err = tx.read(func() error {
		id, err := tx.mustFind(Edge{Source: source, Type: edgeType, Target: target})
		if err == nil {
			edge = (&valueCopier{tx: tx.store}).edge(id)
		}
		return err
	})
	return edge, err
}

// AddEdge creates an edge, beside any that already join its ends, and returns its ordinal.
func (tx *Tx) AddEdge(e Edge) (ordinal uint32, err error) { return tx.storeEdge(e, false) }

// PutEdge replaces the properties of the edge that e names or, if there is none, creates one.
func (tx *Tx) PutEdge(e Edge) error {
	_, err := tx.storeEdge(e, true)
	return err
}

func (tx *Tx) storeEdge(e Edge, replace bool) (ordinal uint32, err error) {
	err = tx.write(func() error {
		fields, err := fieldsOf(e.Properties)
		if err != nil {
			return err
		}
		id, found, err := tx.find(e)
		switch {
		case err != nil:
		case found && replace:
			err = tx.store.UpdateEdge(id, fields)
		default:
			id, err = tx.store.CreateEdge(id.Source, e.Type, id.Target, fields)
		}
		ordinal = id.Ordinal
		return err
	})
	return ordinal, err
}

// DeleteEdge removes the edge that e names.
func (tx *Tx) DeleteEdge(e Edge) error {
	return tx.write(func() error {
		id, err := tx.mustFind(e)
		if err != nil {
			return err
		}
		return tx.store.DeleteEdge(id)
	})
}
