package advise

import (
	"cmp"
	"slices"
)

// Whatever is kept up to date slows writes. So it must save some query one in leastShare of its work, and more than a trifle.
const leastShare, triflingWork = 4, 32

func pays(with, without Outcome) bool {
	return without.Work-with.Work > max(triflingWork, without.Work/leastShare)
}

// selection is a set of candidates, with what the workload does when it has them.
type selection struct {
	chosen   []*candidate
	outcomes []Outcome
}

func (s *selection) bytes() (total int64) {
	for _, c := range s.chosen {
		total += c.bytes
	}
	return total
}

// trial is some candidates that have been built beside those chosen so far.
type trial struct {
	selection
	saved int64
}

// choose picks among options, which are all of indexes or all of views, and leaves its choice built. It is greedy
// in two ways, as each can be far from the best: by the work saved, which favours a few that serve many
// queries, and by the work saved for each byte.
func (a *adviser) choose(options [][]*candidate, before []Outcome, room int64) (best *selection, err error) {
	var alone []*trial
	for i, option := range options {
		a.Progress.Report("trying candidates", int64(i), int64(len(options)))
		t, err := a.try(option, before, room)
		if err != nil {
			return nil, err
		}
		if a.drop(option); t != nil {
			alone = append(alone, t)
		}
	}
	if len(alone) == 0 {
		return &selection{outcomes: before}, nil
	}
	price := func(s *selection) int64 { return a.total(s.outcomes) + int64(len(s.chosen))*a.leastSaving(s) }
	for _, merit := range []func(*trial) float64{
		func(t *trial) float64 { return float64(t.saved) },
		func(t *trial) float64 { return float64(t.saved) / float64(t.bytes()) },
	} {
		s, err := a.greedily(alone, before, room, merit)
		if err == nil {
			err = a.prune(s, before)
		}
		if err != nil {
			return nil, err
		}
		if a.drop(s.chosen); best == nil || price(s) < price(best) {
			best = s
		}
	}
	return best, a.confirm(best, room)
}

// try builds some candidates and runs the queries that may use them. It leaves them built, unless
// they are too large, do not pay, or cost a query its bound: then the trial is nil.
func (a *adviser) try(candidates []*candidate, before []Outcome, room int64) (*trial, error) {
	if fits, err := a.build(candidates, room); !fits {
		return nil, err
	}
	// No saving elsewhere could make up for more work than this.
	after, err := a.rerun(candidates, before, min(a.MaxWork, a.total(before)+1), func(_, now Outcome) bool {
		return candidates[0].view == nil || now.reads(candidates[0])
	})
	if err != nil {
		return nil, err
	}
	t := &trial{selection{candidates, after}, a.total(before) - a.total(after)}
	var helps, harms bool
	for i, o := range after {
		helps, harms = helps || pays(o, before[i]), harms || before[i].Bounded && !o.Bounded || o.Stopped && !before[i].Stopped
	}
	if !helps || harms || t.saved <= 0 {
		a.drop(candidates)
		return nil, nil
	}
	return t, nil
}

// rerun returns the outcomes once some candidates have come or gone. It runs only the queries whose plan is affected.
func (a *adviser) rerun(changed []*candidate, before []Outcome, maxWork int64, isAffected func(before, now Outcome) bool) ([]Outcome, error) {
	after := slices.Clone(before)
	for i, q := range a.queries {
		if !q.mayUse(changed) {
			continue
		}
		o, err := a.planned(q)
		if err != nil {
			return nil, err
		}
		if !o.hasPlanOf(before[i]) && isAffected(before[i], o) {
			after[i] = a.run(q, o, before[i], maxWork)
		}
	}
	return after, a.fatal()
}

// greedily takes the option of the greatest merit until none is worth having, and leaves those taken
// built. An option saves less, if anything, once there are others, so only the one in the lead is tried again.
func (a *adviser) greedily(alone []*trial, before []Outcome, room int64, merit func(*trial) float64) (*selection, error) {
	s, waiting := &selection{outcomes: before}, slices.Clone(alone)
	byMerit := func(x, y *trial) int {
		return cmp.Or(cmp.Compare(merit(y), merit(x)), cmp.Compare(x.bytes(), y.bytes()))
	}
	for len(waiting) > 0 {
		a.Progress.Report("choosing", int64(len(alone)-len(waiting)), int64(len(alone)))
		slices.SortStableFunc(waiting, byMerit)
		lead := slices.DeleteFunc(slices.Clone(waiting[0].chosen), func(c *candidate) bool { return c.undo != nil })
		if waiting = waiting[1:]; len(lead) == 0 {
			continue
		}
		t, err := a.try(lead, s.outcomes, room-s.bytes())
		switch {
		case err != nil:
			return nil, err
		case t == nil:
		case len(waiting) > 0 && merit(waiting[0]) > merit(t):
			a.drop(lead)
			waiting = append(waiting, t)
		default:
			s.chosen, s.outcomes = append(s.chosen, lead...), t.outcomes
			a.dropUnused(s)
		}
	}
	return s, nil
}

// dropUnused gives back the room of the views that later ones have taken over from.
func (a *adviser) dropUnused(s *selection) {
	s.chosen = slices.DeleteFunc(s.chosen, func(c *candidate) bool {
		unused := c.view != nil && !slices.ContainsFunc(s.outcomes, func(o Outcome) bool { return o.reads(c) })
		if unused {
			a.drop([]*candidate{c})
		}
		return unused
	})
}

// leastSaving is what one more view must save: at most half of what the average query that reads views
// still takes. The other queries have no say, however dear they are.
func (a *adviser) leastSaving(s *selection) int64 {
	const leastShares = 10
	var work, queries int64
	for i, o := range s.outcomes {
		if !o.Stopped && slices.ContainsFunc(s.chosen, o.reads) {
			work, queries = work+o.Work*int64(len(a.queries[i].Positions)), queries+1
		}
	}
	return work / max(leastShares, 2*queries)
}

// prune takes out each candidate, the last chosen first, and puts it back if it is missed.
func (a *adviser) prune(s *selection, start []Outcome) error {
	// Beside others, a view must still save one part in so many of what its queries took at the start.
	const leastPart = 20
	for i, c := range slices.Backward(slices.Clone(s.chosen)) {
		one := []*candidate{c}
		a.drop(one)
		without, err := a.rerun(one, s.outcomes, a.MaxWork, func(before, _ Outcome) bool { return c.view == nil || before.reads(c) })
		if err != nil {
			return err
		}
		var serves []int
		for q, o := range s.outcomes {
			if pays(o, without[q]) && (c.view == nil || without[q].Work-o.Work > start[q].Work/leastPart) {
				serves = append(serves, a.queries[q].Positions...)
			}
		}
		if serves == nil || a.total(without)-a.total(s.outcomes) <= a.leastSaving(s) {
			s.chosen, s.outcomes = slices.Delete(s.chosen, i, i+1), without
			continue
		}
		c.serves = serves
		if _, err := a.build(one, c.bytes); err != nil {
			return err
		}
	}
	return nil
}

// confirm builds a selection in its order, and counts the work as the user will meet it. Among equal views
// the planner takes the oldest, and a view can sway the plan of a query that does not use it in the end.
func (a *adviser) confirm(s *selection, room int64) error {
	_, err := a.build(s.chosen, room)
	for count := 0; err == nil && count != len(s.chosen); {
		count = len(s.chosen)
		if s.outcomes, err = a.runAll(s.outcomes); err == nil {
			a.dropUnused(s)
		}
	}
	return err
}
