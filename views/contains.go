package views

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// Containment is how one query's answer lies in another's, on every graph.
type Containment struct {
	// Contained says that each node and edge of the first matches only what one of the second's does.
	Contained bool
	// Strongly says that the first can also be answered from the second's answer alone.
	Strongly bool
	// Equivalent says that each is contained in the other.
	Equivalent bool
}

// Contains compares two patterns: the paper's TContained and SContained. A true result is a proof.
func Contains(inner, outer *schema.Pattern) Containment {
	uncovered := func(inner, outer *schema.Pattern) (inCore, anywhere bool) {
		a := coverageOf(inner, []*View{{Definition: Definition{Pattern: outer}}})
		elements := a.uncovered(a.matches)
		return slices.ContainsFunc(elements, func(n element) bool { return n.part == 0 }), len(elements) > 0
	}
	inCore, anywhere := uncovered(inner, outer)
	reverse, _ := uncovered(outer, inner)
	return Containment{Contained: !inCore, Strongly: !anywhere, Equivalent: !inCore && !reverse}
}
