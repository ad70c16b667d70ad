package ordered

import (
	"encoding/binary"

	"github.com/gstore-db/gstore/schema"
)

// An entry is a key of the trie. Its numbers are big-endian uint32s:
//
//	Nodes        values | node
//	Edges        values | source | target | ordinal
//	Neighbours   owner | values | neighbour | a byte: 1 if the edge leads to the owner | ordinal
const idSize = 4

var suffixSizes = [...]int{Nodes: idSize, Edges: 3 * idSize, Neighbours: 2*idSize + 1}

// Element is what an entry stands for.
type Element struct {
	Node uint32        // the node, or the neighbour
	Edge schema.EdgeID // unless the index is of Nodes
}

// Owner returns the end of the edge that is not the neighbour.
func (e Element) Owner() uint32 {
	if e.Edge.Source == e.Node {
		return e.Edge.Target
	}
	return e.Edge.Source
}

// AppendEntry appends the entry of an element that has these values for the properties.
func (x *Index) AppendEntry(dst []byte, e Element, values ...schema.Value) []byte {
	appendID := binary.BigEndian.AppendUint32
	if x.Kind == Neighbours {
		dst = appendID(dst, e.Owner())
	}
	for _, v := range values {
		dst = AppendSortKey(dst, v)
	}
	switch x.Kind {
	case Nodes:
		return appendID(dst, e.Node)
	case Edges:
		return appendID(appendID(appendID(dst, e.Edge.Source), e.Edge.Target), e.Edge.Ordinal)
	}
	var incoming byte
	if e.Edge.Target != e.Node {
		incoming = 1
	}
	return appendID(append(appendID(dst, e.Node), incoming), e.Edge.Ordinal)
}

// SortKey returns the part of an entry that holds its values.
func (x *Index) SortKey(entry []byte) []byte {
	if x.Kind == Neighbours {
		entry = entry[idSize:]
	}
	return entry[:len(entry)-suffixSizes[x.Kind]]
}

// Element returns what an entry stands for, given the id of the index's type.
func (x *Index) Element(entry []byte, edgeType uint32) Element {
	id, suffix := binary.BigEndian.Uint32, entry[len(entry)-suffixSizes[x.Kind]:]
	switch x.Kind {
	case Nodes:
		return Element{Node: id(suffix)}
	case Edges:
		return Element{Edge: schema.EdgeID{Type: edgeType, Source: id(suffix), Target: id(suffix[idSize:]), Ordinal: id(suffix[2*idSize:])}}
	}
	e := Element{id(suffix), schema.EdgeID{Type: edgeType, Source: id(entry), Target: id(suffix), Ordinal: id(suffix[idSize+1:])}}
	if suffix[idSize] == 1 {
		e.Edge.Source, e.Edge.Target = e.Edge.Target, e.Edge.Source
	}
	return e
}
