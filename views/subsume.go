package views

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// nodeSubsumes reports whether loose matches every node that strict does.
func nodeSubsumes(loose, strict *schema.PatternNode) bool {
	return subset(loose.Labels, strict.Labels) && schema.ImpliesAll(strict.Conditions, loose.Conditions)
}

// edgeSubsumes reports whether loose matches every edge that strict does, apart from direction.
func edgeSubsumes(loose, strict *schema.PatternEdge) bool {
	return (len(loose.Types) == 0 || len(strict.Types) > 0 && subset(strict.Types, loose.Types)) &&
		schema.ImpliesAll(strict.Conditions, loose.Conditions)
}

func subset(some, all []string) bool {
	return !slices.ContainsFunc(some, func(s string) bool { return !slices.Contains(all, s) })
}

// both returns the node that has the labels and meets the conditions of a and of b.
func both(a, b schema.PatternNode) schema.PatternNode {
	return schema.PatternNode{Name: a.Name, Labels: slices.Concat(a.Labels, b.Labels), Conditions: slices.Concat(a.Conditions, b.Conditions)}
}
