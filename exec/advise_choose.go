package exec

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/gstore-db/gstore/internal/expr"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/views"
)

// trial is a candidate that has been built beside some others, with what the workload then did.
type trial struct {
	view     *views.View
	size     views.Size
	bytes    int64
	saved    int64
	outcomes []outcome
}

// selection is a set of views, with what the workload does when it has them.
type selection struct {
	trials   []*trial
	outcomes []outcome
}

func (s *selection) bytes() (total int64) {
	for _, t := range s.trials {
		total += t.bytes
	}
	return total
}

// choose picks greedily in two ways, as each can be far from the best: by the reads saved, which
// favours a few views that serve many queries, and by the reads saved for each byte.
func (a *adviser) choose(candidates []*schema.Pattern, before []outcome, budget int64) (*selection, error) {
	var alone []*trial
	for i, p := range candidates {
		a.options.Progress.Report("trying views", int64(i), int64(len(candidates)))
		t, err := a.try(views.Definition{Name: a.freeName(i), Pattern: p}, before, budget, totalReads(before))
		if err != nil {
			return nil, err
		}
		if t != nil {
			t.view.Drop(a.Store)
			alone = append(alone, t)
		}
	}
	broad, err := a.greedily(alone, before, budget, func(t *trial) float64 { return float64(t.saved) })
	if err != nil {
		return nil, err
	}
	thrifty, err := a.greedily(alone, before, budget, func(t *trial) float64 { return float64(t.saved) / float64(t.bytes) })
	if err != nil {
		return nil, err
	}
	// Every view slows writes, so one more must pay its way.
	price := func(s *selection) int64 {
		return totalReads(s.outcomes) + int64(len(s.trials))*(totalReads(before)/leastShareOfAll)
	}
	return slices.MinFunc([]*selection{broad, thrifty}, func(x, y *selection) int { return cmp.Compare(price(x), price(y)) }), nil
}

// A view must save one in so many reads: of the whole workload, and of the queries that it serves.
const leastShareOfAll, leastShareOfServed = 1000, 10

// try builds a view and runs the queries that then use it. It leaves the view in place, unless
// that is too large or not worth having: then the trial is nil. original is the workload's reads at the start.
func (a *adviser) try(d views.Definition, before []outcome, room, original int64) (*trial, error) {
	v, bytes, err := views.CreateWithin(a.ctx, a.Store, d, room)
	if errors.As(err, new(*expr.Error)) {
		return nil, nil // its condition fails on some node that the query never meets
	}
	if v == nil || err != nil {
		return nil, err
	}
	// The planner passes over all views until they are known to be current.
	if err := a.derived.SyncViews(a.ctx); err != nil {
		return nil, err
	}
	t := &trial{view: v, size: v.Size(a.Store), bytes: bytes, outcomes: slices.Clone(before)}
	var served int64
	for i, q := range a.queries {
		// No saving elsewhere could make up for more than this.
		options := a.options
		options.MaxReads = totalReads(before) + 1
		o, ran, err := a.run(q, options, d.Name)
		if errors.Is(err, schema.ErrRefused) || errors.As(err, new(*expr.Error)) {
			v.Drop(a.Store)
			return nil, context.Cause(a.ctx)
		}
		if err != nil {
			return nil, err
		}
		if ran {
			t.outcomes[i], t.saved, served = o, t.saved+before[i].reads-o.reads, served+before[i].reads
		}
	}
	if t.saved <= max(original/leastShareOfAll, served/leastShareOfServed) {
		v.Drop(a.Store)
		return nil, nil
	}
	return t, nil
}

// greedily takes the candidate of the greatest merit until none is worth having. A view saves
// less, if anything, once there are others, so only the one in the lead is tried again.
func (a *adviser) greedily(alone []*trial, before []outcome, budget int64, merit func(*trial) float64) (*selection, error) {
	s, waiting := &selection{outcomes: before}, slices.Clone(alone)
	byMerit := func(x, y *trial) int { return cmp.Or(cmp.Compare(merit(y), merit(x)), cmp.Compare(x.bytes, y.bytes)) }
	for len(waiting) > 0 {
		a.options.Progress.Report("choosing views", int64(len(alone)-len(waiting)), int64(len(alone)))
		slices.SortStableFunc(waiting, byMerit)
		lead := waiting[0]
		if waiting = waiting[1:]; lead.bytes > budget-s.bytes() {
			continue
		}
		t, err := a.try(lead.view.Definition, s.outcomes, budget-s.bytes(), totalReads(before))
		switch {
		case err != nil:
			return nil, err
		case t == nil:
		case len(waiting) > 0 && merit(waiting[0]) > merit(t):
			t.view.Drop(a.Store)
			waiting = append(waiting, t)
		default:
			s.trials, s.outcomes = append(s.trials, t), t.outcomes
			a.dropUnused(s)
		}
	}
	for _, t := range s.trials {
		t.view.Drop(a.Store)
	}
	return s, nil
}

// dropUnused gives back the room of the views that later ones have taken over from.
func (a *adviser) dropUnused(s *selection) {
	s.trials = slices.DeleteFunc(s.trials, func(t *trial) bool {
		used := slices.ContainsFunc(s.outcomes, func(o outcome) bool { return slices.Contains(o.views, t.view.Name) })
		if !used {
			t.view.Drop(a.Store)
		}
		return !used
	})
}
