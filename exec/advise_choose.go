package exec

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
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

// toll is what one more view must save, as every view slows writes: a share of all the reads
// that is at most half of what the average query takes, and never a trifle.
func (a *adviser) toll(outcomes []outcome) int64 {
	const leastShares, trifle = 10, 16
	return max(trifle, totalReads(outcomes)/int64(max(leastShares, 2*len(a.queries))))
}

// choose picks greedily in two ways, as each can be far from the best: by the reads saved, which
// favours a few views that serve many queries, and by the reads saved for each byte.
func (a *adviser) choose(candidates []*schema.Pattern, before []outcome, budget int64) (best *selection, err error) {
	var alone []*trial
	for i, p := range candidates {
		a.options.Progress.Report("trying views", int64(i), int64(len(candidates)))
		t, err := a.try(views.Definition{Name: a.freeName(i), Pattern: p}, before, budget)
		if err != nil {
			return nil, err
		}
		if t != nil {
			t.view.Drop(a.Store)
			alone = append(alone, t)
		}
	}
	price := func(s *selection) int64 { return totalReads(s.outcomes) + int64(len(s.trials))*a.toll(s.outcomes) }
	for _, merit := range []func(*trial) float64{
		func(t *trial) float64 { return float64(t.saved) },
		func(t *trial) float64 { return float64(t.saved) / float64(t.bytes) },
	} {
		s, err := a.greedily(alone, before, budget, merit)
		if err == nil {
			err = a.prune(s)
		}
		if err == nil {
			err = a.confirm(s)
		}
		if err != nil {
			return nil, err
		}
		for _, t := range s.trials {
			t.view.Drop(a.Store)
		}
		if best == nil || price(s) < price(best) {
			best = s
		}
	}
	return best, nil
}

// try builds a view and runs the queries that then use it. It leaves the view in place, unless
// that is too large or saves those queries next to nothing: then the trial is nil.
func (a *adviser) try(d views.Definition, before []outcome, room int64) (*trial, error) {
	const leastShare = 10 // it must save one read in so many
	v, bytes, err := views.CreateWithin(a.ctx, a.Store, d, room)
	if errors.As(err, new(*expr.Error)) {
		return nil, nil // its condition fails on some node that the query never meets
	}
	if v == nil || err != nil {
		return nil, err
	}
	t := &trial{view: v, size: v.Size(a.Store), bytes: bytes, outcomes: slices.Clone(before)}
	var served int64
	options := a.options
	options.MaxReads = totalReads(before) + 1 // no saving elsewhere could make up for more
	for i, q := range a.queries {
		if !q.mayUse(v) {
			continue
		}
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
	if t.saved <= served/leastShare {
		v.Drop(a.Store)
		return nil, nil
	}
	return t, nil
}

// greedily takes the candidate of the greatest merit until none is worth having, and leaves
// those taken in place. A view saves less, if anything, once there are others, so only the one
// in the lead is tried again.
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
		t, err := a.try(lead.view.Definition, s.outcomes, budget-s.bytes())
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

// prune takes out each view, the last chosen first, and puts it back if it pays its toll.
func (a *adviser) prune(s *selection) (err error) {
	for i := len(s.trials) - 1; i >= 0; i-- {
		t, without := s.trials[i], slices.Clone(s.outcomes)
		t.view.Drop(a.Store)
		for q, o := range s.outcomes {
			if !slices.Contains(o.views, t.view.Name) {
				continue
			}
			if without[q], _, err = a.run(a.queries[q], a.options, ""); err != nil {
				return err
			}
		}
		if totalReads(without)-totalReads(s.outcomes) <= a.toll(s.outcomes) {
			s.trials, s.outcomes = slices.Delete(s.trials, i, i+1), without
		} else if err := a.rebuild(t); err != nil {
			return err
		}
	}
	return nil
}

// confirm counts the reads as the user will meet them. Among equal views the planner takes the
// oldest, and a view can sway the plan of a query that does not use it in the end.
func (a *adviser) confirm(s *selection) (err error) {
	for _, t := range s.trials {
		t.view.Drop(a.Store)
		if err := a.rebuild(t); err != nil {
			return err
		}
	}
	for count := 0; err == nil && count != len(s.trials); {
		count = len(s.trials)
		if s.outcomes, err = a.runAll(); err == nil {
			a.dropUnused(s)
		}
	}
	return err
}

func (a *adviser) rebuild(t *trial) (err error) {
	t.view, _, err = views.CreateWithin(a.ctx, a.Store, t.view.Definition, t.bytes)
	return err
}
