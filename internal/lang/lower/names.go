package lower

import (
	"slices"
	"strconv"

	"github.com/gstore-db/gstore/schema"
)

// namer gives variables to the elements of a pattern and its predicates.
type namer struct {
	written map[string]bool // every name that the patterns came with
	last    int
}

func newNamer(p *schema.Pattern) *namer {
	n := &namer{written: map[string]bool{}}
	n.reserve(p)
	return n
}

func (n *namer) reserve(p *schema.Pattern) {
	for _, node := range p.Nodes {
		n.written[node.Name] = true
	}
	for _, e := range p.Edges {
		n.written[e.Name] = true
	}
	for _, predicate := range p.Predicates {
		n.reserve(predicate.Pattern)
	}
}

// choose keeps a name unless another element in scope has taken it, and invents one where one is needed.
func (n *namer) choose(name, prefix string, needed bool, taken map[string]bool) string {
	if name == "" && !needed {
		return ""
	}
	if name == "" || taken[name] {
		for name = ""; name == "" || n.written[name]; name = prefix + strconv.Itoa(n.last) {
			n.last++
		}
	}
	taken[name] = true
	return name
}

// fitsMap reports whether conditions can be written as a property map, which needs no variable.
func fitsMap(conditions []schema.Condition) bool {
	seen := map[string]bool{}
	return !slices.ContainsFunc(conditions, func(c schema.Condition) bool {
		repeated := seen[c.Property]
		seen[c.Property] = true
		return repeated || c.Expression != "" || c.Op != schema.OpEqual
	})
}
