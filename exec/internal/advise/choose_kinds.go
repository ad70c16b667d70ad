package advise

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/views"
)

// Each stage leaves its choice built. Indexes come before views, as they serve any values and slow writes less.

// chooseIndexes tries the indexes that each query should have, together, and each that the planner would use alone.
func (a *adviser) chooseIndexes(before []Outcome, room int64) (*selection, error) {
	var options [][]*candidate
	known := map[*index.Index]*candidate{}
	offer := func(indexes ...*index.Index) {
		var option []*candidate
		for _, x := range indexes {
			if x.Ordered() != nil {
				known[x] = cmp.Or(known[x], &candidate{index: x})
				option = append(option, known[x])
			}
		}
		if option != nil && !slices.ContainsFunc(options, func(other []*candidate) bool { return slices.Equal(other, option) }) {
			options = append(options, option)
		}
	}
	for i, q := range a.queries {
		a.Progress.Report("planning the workload", int64(i), int64(len(a.queries)))
		// An error here has been noted as that of the query.
		together, _ := a.indexesFor(q)
		offer(together...)
		now, _ := a.estimate(q, nil)
		supposed, _ := a.suppose(now.Candidates)
		for _, x := range supposed {
			if with, err := a.estimate(q, []*index.Index{x}); err == nil && isMuchCheaper(with, now) {
				offer(x)
			}
		}
		if err := a.fatal(); err != nil {
			return nil, err
		}
	}
	return a.choose(options, before, room)
}

// chooseTables gives a bound to each query that can have one in the room that is left, the most frequent first.
func (a *adviser) chooseTables(before []Outcome, room int64) (s *selection, err error) {
	s = &selection{outcomes: before}
	byFrequency := slices.SortedStableFunc(slices.Values(a.queries), func(x, y *Query) int { return len(y.Positions) - len(x.Positions) })
	for i, q := range byFrequency {
		a.Progress.Report("bounding the workload", int64(i), int64(len(a.queries)))
		now, err := a.estimate(q, nil)
		if err != nil || now.bounded {
			continue
		}
		candidates, _ := a.suppose(now.Candidates)
		needed, _ := a.bound(q, nil, candidates)
		var tables []*candidate
		for _, x := range needed {
			tables = append(tables, &candidate{index: x, bounds: true})
		}
		fits, err := a.build(tables, room-s.bytes())
		if err != nil {
			return nil, err
		}
		if with, _ := a.estimate(q, nil); fits && with.bounded {
			s.chosen = append(s.chosen, tables...)
		} else {
			a.drop(tables)
		}
	}
	if len(s.chosen) > 0 {
		if err = a.pruneTables(s); err == nil {
			s.outcomes, err = a.runAll(before)
		}
	}
	return s, cmp.Or(err, a.fatal())
}

// pruneTables takes out each table that those of later queries make up for: no bound is lost or doubles without it.
func (a *adviser) pruneTables(s *selection) error {
	with := make([]estimate, len(a.queries))
	for i, q := range a.queries {
		with[i], _ = a.estimate(q, nil)
	}
	for _, c := range slices.Clone(s.chosen) {
		one := []*candidate{c}
		a.drop(one)
		c.serves = nil
		for i, q := range a.queries {
			if !with[i].bounded {
				continue
			}
			if without, _ := a.estimate(q, nil); !without.bounded || without.bound/2 > with[i].bound {
				c.serves = append(c.serves, q.Positions...)
			}
		}
		if c.serves == nil {
			s.chosen = slices.DeleteFunc(s.chosen, func(other *candidate) bool { return other == c })
		} else if _, err := a.build(one, c.bytes); err != nil {
			return err
		}
	}
	return nil
}

func (a *adviser) chooseViews(before []Outcome, room int64) (*selection, error) {
	const mostCandidates = 200
	var uses []views.Use
	for i, q := range a.queries {
		if before[i].Estimated {
			continue
		}
		// An error here has been noted as that of the query.
		_ = q.Plan(a.ctx, physical.Options{ForAdvice: true}, func(plan *physical.Plan, _ physical.Summary) {
			for _, d := range plan.Demands() {
				if d.Steps == 0 {
					uses = append(uses, views.Use{Pattern: d.Pattern, Reads: before[i].Work * int64(len(q.Positions))})
					q.patterns = append(q.patterns, access.WithValues(d.Pattern, d.Setting.Params, d.Setting.Varies))
				}
			}
		})
	}
	var options [][]*candidate
	for i, p := range views.Candidates(uses, mostCandidates) {
		options = append(options, []*candidate{{view: &views.View{Definition: views.Definition{Name: a.freeName(i), Pattern: p}}}})
	}
	return a.choose(options, before, room)
}
