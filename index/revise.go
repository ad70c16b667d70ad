package index

import (
	"slices"

	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/store"
)

// figure is a number that the choice of a plan rests on.
type figure struct {
	n        uint64
	measured bool
}

// isLike reports whether a figure has not moved materially: a measured one may double or halve.
func (f figure) isLike(g figure) bool {
	return f == g || f.measured && g.measured && max(f.n, g.n) <= saturate.Add(saturate.Mul(2, min(f.n, g.n)), 1)
}

func (pl *Planner) appendFigures(dst []figure, tx *store.Tx, setting *Setting) []figure {
	for _, x := range pl.tables {
		sum := x.summary(tx)
		n, declared := x.limit(sum)
		if !x.isInForce(tx) {
			n, declared = unbounded, true
		}
		dst = append(dst, figure{n, !declared})
	}
	for u := range pl.nodes {
		for i := range pl.nodes[u].lookups {
			f := pricing{tx: tx}.lookup(&pl.nodes[u].lookups[i], setting)
			dst = append(dst, figure{f.size, f.measured})
		}
	}
	for _, predicate := range pl.predicates {
		dst = predicate.appendFigures(dst, tx, setting)
	}
	return dst
}

// Revise returns a plan for the data and the parameters as they are now. Unless a figure has moved materially
// since p was made, that is p itself, with its bound brought up to date. p may be nil.
func (pl *Planner) Revise(p *Plan, tx *store.Tx, setting *Setting) *Plan {
	var buffer [16]figure
	if p == nil || !slices.EqualFunc(p.figures, pl.appendFigures(buffer[:0], tx, setting), figure.isLike) {
		return pl.Plan(tx, setting)
	}
	if p.Unbounded == 0 && p.Bound.Measured {
		if (pricing{tx: tx, now: p.byHistograms}).reprice(p, setting); !p.byHistograms && !p.keepsItsLimits(tx) {
			return pl.Plan(tx, setting)
		}
	}
	return p
}

// AppendInputs appends the numbers that a plan and its bound depend on. While they stay the same, so do those.
func (pl *Planner) AppendInputs(dst []uint64, tx *store.Tx, setting *Setting) []uint64 {
	if pl.UsesTables() {
		dst = append(dst, tx.Revision()) // any write may move a histogram
	}
	for u := range pl.nodes {
		for i := range pl.nodes[u].lookups {
			dst = append(dst, pl.nodes[u].lookups[i].rows(setting.Params, setting.varies))
		}
	}
	for _, predicate := range pl.predicates {
		dst = predicate.AppendInputs(dst, tx, setting)
	}
	return dst
}
