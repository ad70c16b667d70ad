package sumproduct

import (
	"cmp"
	"math"
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// atom is a factor, with the node of each of its columns.
type atom[N number] struct {
	*factor[N]
	nodes []int
}

func (a atom[N]) scope() (nodes schema.NodeSet) {
	for _, u := range a.nodes {
		nodes = nodes.With(u)
	}
	return nodes
}

// renamed returns the atom over other nodes, in a form that equal atoms share.
func (a atom[N]) renamed(name func(u int) int) atom[N] {
	nodes := make([]int, len(a.nodes))
	for i, u := range a.nodes {
		nodes[i] = name(u)
	}
	if a.symmetric {
		slices.Sort(nodes)
	}
	return atom[N]{a.factor, nodes}
}

func compareAtoms[N number](a, b atom[N]) int {
	return cmp.Or(a.id-b.id, slices.Compare(a.nodes, b.nodes))
}

// bag is a node, those that share a factor with it, and all the factors among them. They are multiplied,
// and summed over the nodes that no other factor has.
type bag[N number] struct {
	atoms, rest []atom[N]
	nodes       schema.NodeSet
	kept        []int // the columns of the result
	sizes       [maxNodes]uint32
	width       int     // of a key of the result
	tuples      float64 // about how many the product has
}

// bagAround takes atoms in the order of [compareAtoms].
func bagAround[N number](atoms []atom[N], u int) *bag[N] {
	b := new(bag[N])
	for _, a := range atoms {
		if a.scope().Has(u) {
			b.nodes |= a.scope()
		}
	}
	var outside schema.NodeSet
	for _, a := range atoms {
		if a.scope()&^b.nodes == 0 {
			b.atoms = append(b.atoms, a)
		} else {
			b.rest, outside = append(b.rest, a), outside|a.scope()
		}
	}
	for _, a := range b.atoms {
		for column, w := range a.nodes {
			if b.sizes[w] == 0 && outside.Has(w) {
				b.kept, b.width = append(b.kept, w), b.width+widthOf(a.sizes[column])
			}
			b.sizes[w] = a.sizes[column]
		}
	}
	return b
}

// name is the same for bags that differ only in the names of their nodes, though not for all such.
func (b *bag[N]) name() string {
	var seen []int
	var name []byte
	for _, a := range b.atoms {
		name = append(name, byte(a.id), byte(a.id>>8), byte(a.id>>16))
		for _, u := range a.nodes {
			if !slices.Contains(seen, u) {
				seen = append(seen, u)
			}
			name = append(name, byte(slices.Index(seen, u)), byte(slices.Index(b.kept, u)))
		}
	}
	return string(name)
}

// estimate sets tuples. The factors that bring new nodes to u are taken to have the same hubs there, which
// is Hölder's bound, and all else to be independent.
func (b *bag[N]) estimate(u int) {
	var branches []atom[N]
	seen, share := schema.NodeSet(0).With(u), 1.0
	byArity := slices.Clone(b.atoms)
	slices.SortStableFunc(byArity, func(x, y atom[N]) int { return len(y.nodes) - len(x.nodes) })
	var tests []atom[N]
	for _, a := range byArity {
		if scope := a.scope(); !scope.Has(u) || scope&^seen == 0 {
			tests = append(tests, a)
			continue
		}
		for column, w := range a.nodes {
			if w != u && seen.Has(w) {
				share /= math.Sqrt(float64(a.sizes[column])) // such factors are seldom independent
			}
		}
		branches, seen = append(branches, a), seen|a.scope()
	}
	for _, a := range tests {
		density := float64(a.len())
		for _, size := range a.sizes {
			density /= float64(size)
		}
		share *= math.Sqrt(density)
	}
	b.tuples = share
	for _, a := range branches {
		if len(branches) == 1 {
			b.tuples *= float64(a.len())
		} else {
			b.tuples *= a.degreesOf(slices.Index(a.nodes, u)).norm(len(branches))
		}
	}
}

// The costs of opening the lists of a node, and of sorting one tuple, in units of reading one entry of a list.
const openCost, sortCost = 16, 16

// cost estimates the work of summing the bag, and of using the result.
func (b *bag[N]) cost() float64 {
	const widestKey = 64
	switch {
	case b.width > widestKey:
		return math.Inf(1)
	case len(b.kept) < 2 || isDense(b.width, b.tuples/sortCost):
		return 2 * b.tuples
	}
	return 2 * sortCost * b.tuples
}

// interchangeable reports whether two nodes that are summed out can change places.
func (b *bag[N]) interchangeable(u, w int) bool {
	if slices.Contains(b.kept, u) || slices.Contains(b.kept, w) {
		return false
	}
	swapped := make([]atom[N], len(b.atoms))
	for i, a := range b.atoms {
		swapped[i] = a.renamed(func(v int) int {
			if v == u || v == w {
				return u + w - v
			}
			return v
		})
	}
	slices.SortFunc(swapped, compareAtoms)
	return slices.CompareFunc(swapped, b.atoms, compareAtoms) == 0
}
