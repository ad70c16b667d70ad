package views

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/schema"
)

// Candidate views for a workload generalise the sub-patterns that its queries share.

// Use is a pattern of a workload, with the reads of the query that it is in.
type Use struct {
	Pattern *schema.Pattern
	Reads   int64
}

// Candidates returns views that might serve a workload, at most so many, the most promising first.
//
// They are the workload's patterns, their single edges, and the small sub-patterns that several
// share. Each comes with conditions loosened to serve all patterns that have its shape, those
// among them that test the same properties, and each alone.
func Candidates(workload []Use, most int) []*schema.Pattern {
	var groups []*shapeGroup
	byShape := map[string]*shapeGroup{}
	for i, use := range workload {
		for _, o := range occurrencesIn(use.Pattern) {
			o.use, o.reads = i, float64(use.Reads)*o.share
			if byShape[o.shape] == nil {
				byShape[o.shape] = &shapeGroup{}
				groups = append(groups, byShape[o.shape])
			}
			*byShape[o.shape] = append(*byShape[o.shape], o)
		}
	}
	var all []candidate
	for _, f := range groups {
		all = append(all, f.candidates()...)
	}
	for _, use := range workload {
		if p := use.Pattern; isConditional(p) && !hasParameters(p) {
			all = append(all, candidate{p, float64(use.Reads)})
		}
	}
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(b.benefit, a.benefit) })
	var patterns []*schema.Pattern
	seen := map[string]bool{}
	for _, c := range all {
		// Only what reads back can be a view.
		text := lower.Text(c.pattern)
		if p, err := lower.Parse(text); err == nil && !seen[text] && len(patterns) < most {
			patterns, seen[text] = append(patterns, p), true
		}
	}
	return patterns
}

type candidate struct {
	pattern *schema.Pattern
	benefit float64 // the reads of the queries that it may serve
}

// shapeGroup is the occurrences of one shape, in the order of the workload.
type shapeGroup []*occurrence

func (f shapeGroup) candidates() (all []candidate) {
	add := func(some shapeGroup) {
		shared := some[0].use != some[len(some)-1].use
		if shared || some[0].share == 1 || len(some[0].pattern.Edges) == 1 {
			all = append(all, some.common())
		}
	}
	add(f)
	for _, key := range []func(*occurrence) string{(*occurrence).testedProperties, (*occurrence).tests} {
		groups, order := map[string]shapeGroup{}, []string(nil)
		for _, o := range f {
			k := key(o)
			if groups[k] = append(groups[k], o); len(groups[k]) == 1 {
				order = append(order, k)
			}
		}
		for _, k := range order {
			add(groups[k])
		}
	}
	return all
}

// common returns the tightest pattern that serves all of the group.
func (f shapeGroup) common() candidate {
	first := f[0]
	p := &schema.Pattern{Mode: first.pattern.Mode, Nodes: slices.Clone(first.pattern.Nodes), Edges: slices.Clone(first.pattern.Edges)}
	c := candidate{p, first.reads}
	for i, o := range f[1:] {
		if p.Mode = min(p.Mode, o.pattern.Mode); o.use != f[i].use {
			c.benefit += o.reads
		}
		for place, conditions := range first.conditionsIn(p) {
			*conditions = loosen(*conditions, *o.conditionsIn(o.pattern)[place])
		}
	}
	return c
}

// loosen returns conditions that follow from a, and also from b.
func loosen(a, b []schema.Condition) (common []schema.Condition) {
	for _, c := range slices.Concat(unions(a, b), a, b, hulls(a), hulls(b)) {
		if schema.Implies(a, &c) && schema.Implies(b, &c) && !schema.Implies(common, &c) {
			common = append(common, c)
		}
	}
	return common
}

// valuesOf returns the only values that a condition lets through, if it lists them.
func valuesOf(c schema.Condition) []schema.Value {
	switch {
	case c.Expression != "":
		return nil
	case c.Op == schema.OpEqual:
		return []schema.Value{c.Value}
	case c.Op == schema.OpIn:
		return c.Value.List()
	}
	return nil
}

// unions returns an IN for each property whose values both a and b list.
func unions(a, b []schema.Condition) (all []schema.Condition) {
	for _, x := range a {
		for _, y := range b {
			if x.Property != y.Property || valuesOf(x) == nil || valuesOf(y) == nil {
				continue
			}
			values := slices.SortedFunc(slices.Values(slices.Concat(valuesOf(x), valuesOf(y))), schema.Order)
			if values = slices.CompactFunc(values, func(v, w schema.Value) bool { return schema.Order(v, w) == 0 }); len(values) > 1 {
				all = append(all, schema.Condition{Property: x.Property, Op: schema.OpIn, Value: schema.ListValue(values)})
			}
		}
	}
	return all
}

// hulls returns the range that each list of values lies in.
func hulls(conditions []schema.Condition) (all []schema.Condition) {
	for _, c := range conditions {
		if values := valuesOf(c); len(values) > 0 {
			all = append(all,
				schema.Condition{Property: c.Property, Op: schema.OpGreaterOrEqual, Value: slices.MinFunc(values, schema.Order)},
				schema.Condition{Property: c.Property, Op: schema.OpLessOrEqual, Value: slices.MaxFunc(values, schema.Order)})
		}
	}
	return all
}
