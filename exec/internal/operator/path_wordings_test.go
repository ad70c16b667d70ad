package operator_test

import "slices"

// trail is a path of the naive evaluation, with the node x that some conditions name.
type trail struct {
	*naiveGraph
	nodeIDs, edgeIDs []int
	x                int
}

func (t trail) isOpen(node int) bool  { return t.nodes[node].n > 0 }
func (t trail) isHeavy(edge int) bool { return t.edges[edge].w > 0 }

func every(items []int, holds func(int) bool) bool {
	return !slices.ContainsFunc(items, func(item int) bool { return !holds(item) })
}

// trimmed returns a list without so many items at its start and at its end.
func trimmed(items []int, first, last int) []int {
	if first+last >= len(items) {
		return nil
	}
	return items[first : len(items)-last]
}

// pathCondition is one condition on the path p, whose edges are r, in several wordings.
type pathCondition struct {
	holds    func(trail) bool
	wordings []string
}

var conditionsOnEach = []pathCondition{
	{func(t trail) bool { return every(t.nodeIDs, t.isOpen) }, []string{
		"all(v IN nodes(p) WHERE v.n > 0)", "none(v IN nodes(p) WHERE v.n = 0)", "NOT any(v IN nodes(p) WHERE v.n = 0)",
		"any(v IN nodes(p) WHERE v.n = 0) = false", "NOT 0 IN [v IN nodes(p) | v.n]", "all(n IN [v IN reverse(nodes(p)) | v.n] WHERE n > 0)",
		"size([v IN nodes(p) WHERE v.n = 0]) = 0", "NOT size([v IN nodes(p) WHERE v.n = 0]) > 0", "1 > size([v IN nodes(p) WHERE v.n = 0 | 1])",
		"[v IN nodes(p) WHERE v.n = 0] = []", "isEmpty([v IN nodes(p) WHERE v.n = 0])", "size([v IN nodes(p) WHERE v.n > 0]) = length(p) + 1",
		"all(i IN range(0, length(p)) WHERE nodes(p)[i].n > 0)", "NOT (any(v IN nodes(p) WHERE v.n = 0) OR length(p) < 0)",
		"none(v IN nodes(p) WHERE EXISTS { (v {n: 0}) })", "reduce(ok = true, v IN nodes(p) | ok AND v.n > 0)",
	}},
	{func(t trail) bool { return !slices.Contains(t.nodeIDs, t.x) }, []string{
		"NOT x IN nodes(p)", "(x IN nodes(p)) = false", "none(v IN nodes(p) WHERE v = x)", "NOT x._key IN [v IN nodes(p) | v._key]",
	}},
	{func(t trail) bool { return every(t.edgeIDs, t.isHeavy) }, []string{
		"all(e IN r WHERE e.w = 1)", "NOT any(e IN relationships(p) WHERE e.w = 0)", "all(i IN range(0, size(r) - 1) WHERE r[i].w = 1)",
		"size([e IN r WHERE e.w = 1]) = size(r)", "NOT 0 IN [e IN r | e.w]", "all(e IN r[0..] WHERE e.w = 1)",
	}},
	{func(t trail) bool { return every(trimmed(t.nodeIDs, 1, 1), t.isOpen) }, []string{
		"all(v IN nodes(p)[1..-1] WHERE v.n > 0)", "none(v IN nodes(p)[1..length(p)] WHERE v.n = 0)", "all(v IN tail(nodes(p))[..-1] WHERE v.n > 0)",
		"all(v IN nodes(p)[1..size(nodes(p)) - 1] WHERE v.n > 0)", "all(i IN range(1, length(p) - 1) WHERE nodes(p)[i].n > 0)",
		"NOT 0 IN [v IN nodes(p) | v.n][1..-1]", "all(v IN tail(reverse(tail(nodes(p)))) WHERE v.n > 0)",
	}},
	{func(t trail) bool { return every(t.nodeIDs[1:], t.isOpen) }, []string{"all(v IN tail(nodes(p)) WHERE v.n > 0)", "none(v IN nodes(p)[1..] WHERE v.n = 0)"}},
	{func(t trail) bool { return every(trimmed(t.nodeIDs, 0, 1), t.isOpen) }, []string{"all(v IN nodes(p)[..-1] WHERE v.n > 0)", "all(v IN tail(reverse(nodes(p))) WHERE v.n > 0)"}},
	{func(t trail) bool { return every(trimmed(t.nodeIDs, 2, 1), t.isOpen) }, []string{"all(v IN nodes(p)[2..-1] WHERE v.n > 0)"}},
	{func(t trail) bool { return every(trimmed(t.edgeIDs, 1, 0), t.isHeavy) }, []string{"all(e IN tail(r) WHERE e.w = 1)"}},
	{func(t trail) bool { return every(trimmed(t.edgeIDs, 0, 1), t.isHeavy) }, []string{"all(e IN r[..-1] WHERE e.w = 1)"}},
	{func(t trail) bool { return len(t.edgeIDs) > 0 && t.isHeavy(t.edgeIDs[len(t.edgeIDs)-1]) }, []string{"last(r).w = 1", "relationships(p)[-1].w = 1"}},
}

var conditionsOnLength = []pathCondition{
	{func(t trail) bool { return len(t.edgeIDs) <= 2 }, []string{
		"length(p) <= 2", "3 > length(p)", "length(p) < 2.5", "NOT length(p) > 2", "size(r) <= $two", "NOT size(r) > $two", "size(nodes(p)) <= 3",
		"length(p) - 1 < $two", "1 + length(p) <= 3", "length(p) IN [0, 1, 2]", "length(p) IN range(0, $two)", "0 <= length(p) <= 2",
		"length(p) = 0 OR length(p) = 1 OR size(r) = 2", "length(p) < 2 OR length(p) = 2", "length(p) <= x.n * 0 + 2",
	}},
	{func(t trail) bool { return len(t.edgeIDs) == 2 }, []string{"length(p) = 2", "$two = size(relationships(p))", "NOT length(p) <> 2", "1 < length(p) < 3"}},
}

var conditionsOnSome = []pathCondition{
	{func(t trail) bool { return slices.Contains(t.nodeIDs, t.x) }, []string{
		"x IN nodes(p)", "any(v IN nodes(p) WHERE v = x)", "x.id IN [v IN nodes(p) | v.id]", "NOT all(v IN nodes(p) WHERE v <> x)",
	}},
	{func(t trail) bool { return !every(t.nodeIDs, t.isOpen) }, []string{
		"any(v IN nodes(p) WHERE v.n = 0)", "NOT none(v IN nodes(p) WHERE v.n = 0)", "size([v IN nodes(p) WHERE v.n = 0]) > 0",
		"1 <= size([v IN nodes(p) WHERE v.n = 0])", "NOT isEmpty([v IN nodes(p) WHERE v.n = 0])", "[v IN nodes(p) WHERE v.n = 0] <> []",
		"reduce(found = false, v IN nodes(p) | v.n = 0 OR found)",
	}},
	{func(t trail) bool { return !every(trimmed(t.nodeIDs, 1, 1), t.isOpen) }, []string{"any(v IN nodes(p)[1..-1] WHERE v.n = 0)"}},
	{func(t trail) bool { return !every(t.edgeIDs, t.isHeavy) }, []string{"any(e IN r WHERE e.w = 0)", "0 IN [e IN relationships(p) | e.w]"}},
	{func(t trail) bool { return len(slices.DeleteFunc(slices.Clone(t.nodeIDs), t.isOpen)) == 1 }, []string{
		"single(v IN nodes(p) WHERE v.n = 0)", "size([v IN nodes(p) WHERE v.n = 0]) = 1",
	}},
}

var otherPathConditions = []pathCondition{
	{func(t trail) bool { return len(t.edgeIDs) > 2 }, []string{"length(p) > $two", "length(p) * 2 > 4", "length(p) > 2 AND NOT length(p) > $two * 0.0 / 0.0", "NOT length(p) <= 2"}},
	{func(t trail) bool { return len(t.edgeIDs)%2 == 0 }, []string{"length(p) % 2 = 0"}},
	{func(t trail) bool { return len(t.edgeIDs) == 1 || len(t.edgeIDs) == 4 }, []string{"length(p) IN [1, 4]", "length(p) = 4 OR length(p) <= 1 AND size(r) > 0"}},
	{func(t trail) bool { return len(t.nodeIDs) > 1 && t.isOpen(t.nodeIDs[1]) }, []string{"nodes(p)[1].n > 0"}},
	{func(t trail) bool { return every(t.edgeIDs[:min(2, len(t.edgeIDs))], t.isHeavy) }, []string{"all(e IN r[..2] WHERE e.w = 1)"}},
	{func(t trail) bool { return every(t.nodeIDs[max(0, len(t.nodeIDs)-2):], t.isOpen) }, []string{"all(v IN nodes(p)[-2..] WHERE v.n > 0)", "all(v IN reverse(nodes(p))[..2] WHERE v.n > 0)"}},
}
