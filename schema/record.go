package schema

import (
	"cmp"
	"slices"
	"strings"
)

// KeyProperty is the pseudo-property that reads a node's key.
const KeyProperty = "_key"

// Field is one property, or one entry of a map.
type Field struct {
	Name  string
	Value Value
}

// Fields is sorted by name, with no name twice. [SortFields] makes it so.
type Fields []Field

// SortFields sorts fields in place. Of several with one name, the last stays.
func SortFields(fields []Field) Fields {
	slices.SortStableFunc(fields, func(a, b Field) int { return strings.Compare(a.Name, b.Name) })
	kept := fields[:0]
	for i, f := range fields {
		if i+1 == len(fields) || fields[i+1].Name != f.Name {
			kept = append(kept, f)
		}
	}
	return kept
}

// Get returns the value under name, or null.
func (fs Fields) Get(name string) Value {
	if i, ok := fs.search(name); ok {
		return fs[i].Value
	}
	return Value{}
}

// With returns a copy in which name holds v. A null v removes it.
func (fs Fields) With(name string, v Value) Fields {
	i, ok := fs.search(name)
	rest := fs[i:]
	if ok {
		rest = rest[1:]
	}
	if v.IsNull() {
		return slices.Concat(fs[:i], rest)
	}
	return slices.Concat(fs[:i], Fields{{name, v}}, rest)
}

func (fs Fields) search(name string) (int, bool) {
	return slices.BinarySearchFunc(fs, name, func(f Field, name string) int { return strings.Compare(f.Name, name) })
}

// NodeRecord is a node as a graph file holds it.
type NodeRecord struct {
	Key        string
	Labels     []string
	Properties Fields
}

// EdgeRecord is an edge as a graph file holds it. Its ends are node keys.
type EdgeRecord struct {
	Source, Type, Target string
	Properties           Fields
}

// EdgeID identifies a stored edge by the ids of its type and ends. The ordinal
// tells parallel edges apart, and stays the same for as long as the edge lives.
type EdgeID struct {
	Type, Source, Target, Ordinal uint32
}

// Compare orders edges by type, source, target and ordinal.
func (e EdgeID) Compare(other EdgeID) int {
	return cmp.Or(cmp.Compare(e.Type, other.Type), cmp.Compare(e.Source, other.Source),
		cmp.Compare(e.Target, other.Target), cmp.Compare(e.Ordinal, other.Ordinal))
}
