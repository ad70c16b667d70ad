package sumproduct

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// ordering searches for the cheapest order in which to bind the nodes of a bag.
type ordering[N number] struct {
	*bag[N]
	order, best []int
	least       float64
	tries       int // how many more orders may be completed
}

func (b *bag[N]) order() []int {
	const tries = 2000
	o := ordering[N]{bag: b, least: math.Inf(1), tries: tries}
	o.extend(0, 1, 0)
	return o.best
}

// columnsIn returns the columns of an atom, in the order of their nodes.
func (a atom[N]) columnsIn(order []int) (columns []int) {
	for _, u := range order {
		if column := slices.Index(a.nodes, u); column >= 0 {
			columns = append(columns, column)
		}
	}
	return columns
}

// projected estimates how many tuples an atom has over some of its nodes.
func (a atom[N]) projected(nodes schema.NodeSet) float64 {
	if a.scope()&^nodes == 0 {
		return float64(a.len())
	}
	tuples := 1.0
	for column, u := range a.nodes {
		if nodes.Has(u) {
			tuples *= float64(a.sizes[column])
		}
	}
	return min(tuples, float64(a.len()))
}

func (o *ordering[N]) extend(bound schema.NodeSet, rows, cost float64) {
	if bound == o.nodes {
		o.best, o.least = slices.Clone(o.order), cost
		return
	}
	type choice struct {
		node       int
		rows, cost float64
	}
	var choices []choice
	for u := range (o.nodes &^ bound).All() {
		fanOut, work := o.step(bound, u, rows)
		choices = append(choices, choice{u, rows * fanOut, cost + work})
	}
	slices.SortStableFunc(choices, func(a, b choice) int { return int(math.Copysign(1, a.cost+a.rows-b.cost-b.rows)) })
	for _, c := range choices {
		if o.tries--; o.best == nil || c.cost < o.least && o.tries > 0 {
			o.order = append(o.order, c.node)
			o.extend(bound.With(c.node), c.rows, c.cost)
			o.order = o.order[:len(o.order)-1]
		}
	}
}

// step estimates the values of u for each of so many rows, and the work of finding them all.
func (o *ordering[N]) step(bound schema.NodeSet, u int, rows float64) (fanOut, work float64) {
	size, after := float64(o.sizes[u]), bound.With(u)
	fanOut, shortest, fresh := size, size, 0.0
	for _, a := range o.atoms {
		if !a.scope().Has(u) {
			continue
		}
		length := a.projected(after) / a.projected(bound)
		fanOut, shortest = fanOut*length/size, min(shortest, length)
		if len(o.order) > 0 && a.scope().Has(o.order[len(o.order)-1]) {
			fresh += length // its list changes with every row, so that an index of it does not last
		}
		if a.scope()&^after == 0 && a.find(a.columnsIn(append(slices.Clip(o.order), u))) == nil {
			work += sortCost * float64(a.len())
		}
	}
	if len(o.atoms) > 1 || after != o.nodes || slices.Contains(o.kept, u) {
		work += rows * (shortest + min(fresh, openCost*shortest))
	}
	if slices.Contains(o.kept, u) && !slices.ContainsFunc(o.kept, func(w int) bool { return !after.Has(w) }) && len(o.kept) > 1 {
		work += sortCost * rows * fanOut
	}
	return fanOut, work + rows*openCost
}
