package expr

import (
	"fmt"
	"math/bits"

	"github.com/gstore-db/gstore/schema"
)

var graphFunctions = map[string]*function{
	"elementId":     unaryFunction(Node|Edge, String, elementID),
	"id":            unaryFunction(Node|Edge, Int, numericID),
	"labels":        unaryFunction(Node, List, labelsOf),
	"type":          unaryFunction(Edge, String, typeOf),
	"keys":          unaryFunction(hasProperties, List, keysOf),
	"properties":    unaryFunction(hasProperties, Map, propertiesOf),
	"startNode":     infallibleFunction(Edge, Node, func(v schema.Value) schema.Value { return schema.NodeValue(v.Edge().Source) }),
	"endNode":       infallibleFunction(Edge, Node, func(v schema.Value) schema.Value { return schema.NodeValue(v.Edge().Target) }),
	"length":        infallibleFunction(Path, Int, func(v schema.Value) schema.Value { return schema.IntValue(int64(len(v.List()) / 2)) }),
	"nodes":         pathElements(0),
	"relationships": pathElements(1),
}

func elementID(env *Env, v schema.Value) (schema.Value, error) {
	if v.Kind() == schema.KindNode {
		return env.property(v, schema.KeyProperty)
	}
	e := v.Edge()
	return schema.StringValue(fmt.Sprintf("%d:%d:%d:%d", e.Type, e.Source, e.Target, e.Ordinal)), nil
}

// numericID gives an edge's four numbers as one, which no other edge has: two 5-bit
// widths, then the ends and the type in those widths, and the ordinal in the bits left.
func numericID(_ *Env, v schema.Value) (schema.Value, error) {
	if v.Kind() == schema.KindNode {
		return schema.IntValue(int64(v.Node())), nil
	}
	const widthBits, room = 5, 63 - 2*5
	e := v.Edge()
	endBits, typeBits := bits.Len32(e.Source|e.Target), bits.Len32(e.Type)
	if 2*endBits+typeBits+bits.Len32(e.Ordinal) > room {
		return null, failf(ErrArithmetic, "the id of this edge does not fit a 64-bit integer; use elementId()")
	}
	id := ((int64(e.Ordinal)<<typeBits|int64(e.Type))<<endBits|int64(e.Source))<<endBits | int64(e.Target)
	return schema.IntValue((id<<widthBits|int64(endBits))<<widthBits | int64(typeBits)), nil
}

func labelsOf(env *Env, v schema.Value) (schema.Value, error) {
	if err := env.checkNotDeleted(v); err != nil {
		return null, err
	}
	labels, err := env.Graph.Labels(v.Node())
	if err != nil {
		return null, err
	}
	return env.makeList(uint64(len(labels)), func(i int) schema.Value { return schema.StringValue(labels[i]) })
}

func typeOf(env *Env, v schema.Value) (schema.Value, error) {
	name, err := env.Graph.TypeName(v.Edge())
	return schema.StringValue(name), err
}

func keysOf(env *Env, v schema.Value) (schema.Value, error) {
	properties, err := propertiesOf(env, v)
	if err != nil {
		return null, err
	}
	fields := properties.Map()
	return env.makeList(uint64(len(fields)), func(i int) schema.Value { return schema.StringValue(fields[i].Name) })
}

func propertiesOf(env *Env, v schema.Value) (schema.Value, error) {
	if v.Kind() == schema.KindMap {
		return v, nil
	}
	fields, err := env.Properties(v)
	return env.decoded(schema.MapValue(fields), err)
}

// pathElements returns the function that takes every other element of a path, from first on.
func pathElements(first int) *function {
	return unaryFunction(Path, List, func(env *Env, v schema.Value) (schema.Value, error) {
		elements := v.List()
		return env.makeList(uint64(len(elements)+1-first)/2, func(i int) schema.Value { return elements[first+2*i] })
	})
}
