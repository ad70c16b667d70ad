package report

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/gstore-db/gstore/bench/internal/measure"
)

// verdict is one goal, judged: a line of the table and a bar of the chart.
type verdict struct {
	measure.Goal
	title        string
	table        measure.Table
	measurements map[string]*measure.Measurement // nil for a pool
	// ratio is the best peer's figure over the subject's, or 0 if that is not known.
	ratio float64
	// alsoShown is the peers whose figures stand in its line without being part of its ratio.
	alsoShown []string
	// atLeast says that the peer was cut off, and so the true ratio is greater.
	atLeast bool
	// mixed says that the figures come from different runs.
	mixed bool
}

func judge(entry *Entry, goal measure.Goal) verdict {
	v := verdict{Goal: goal, title: entry.Title, table: entry.Table, measurements: entry.Measurements}
	if goal.Metric != measure.Median || slices.ContainsFunc(entry.Goals, func(g measure.Goal) bool { return g.Metric == measure.P99 || g.Metric == measure.Slowest }) {
		v.title += ", " + string(goal.Metric)
	}
	if goal.Subject != "gstore" {
		v.title += ", " + goal.Subject
	}
	subject := entry.Measurements[goal.Subject]
	if subject == nil || subject.Capped {
		return v
	}
	var best *measure.Measurement
	for _, name := range goal.Against {
		peer := entry.Measurements[name]
		if peer == nil {
			return v
		}
		if v.mixed = v.mixed || !peer.Run.Equal(subject.Run); best == nil || peer.Figure(goal.Metric) < best.Figure(goal.Metric) {
			best = peer
		}
	}
	v.ratio, v.atLeast = best.Figure(goal.Metric)/subject.Figure(goal.Metric), best.Capped
	return v
}

// verdicts judges every goal. The mean of a pool follows its last member.
func (r *Results) verdicts() (all []verdict) {
	for _, entry := range r.Entries {
		for _, goal := range entry.Goals {
			all = append(all, judge(entry, goal))
		}
	}
	for i := 0; i < len(all); i++ {
		pool := all[i].Pool
		outside := func(v verdict) bool { return v.Pool != pool }
		if pool == "" || len(slices.DeleteFunc(slices.Clone(all[i+1:]), outside)) > 0 {
			continue
		}
		all = slices.Insert(all, i+1, geometricMean(slices.DeleteFunc(slices.Clone(all), outside)))
	}
	return withoutRepeats(all)
}

// withoutRepeats drops the goals that have no target where the same work has one, whose line then shows their peers too.
func withoutRepeats(all []verdict) []verdict {
	withTarget := func(title string) int {
		return slices.IndexFunc(all, func(v verdict) bool { return v.title == title && v.isTarget() })
	}
	for _, v := range all {
		if i := withTarget(v.title); i >= 0 && !v.isTarget() {
			all[i].alsoShown = append(all[i].alsoShown, v.Against...)
		}
	}
	return slices.DeleteFunc(slices.Clone(all), func(v verdict) bool { return !v.isTarget() && withTarget(v.title) >= 0 })
}

func geometricMean(members []verdict) verdict {
	mean := verdict{Goal: members[0].Goal, title: members[0].Pool + ", geometric mean", table: members[0].table, ratio: 1}
	mean.Pool = ""
	for _, v := range members {
		mean.ratio *= math.Pow(v.ratio, 1/float64(len(members)))
		mean.atLeast, mean.mixed = mean.atLeast || v.atLeast, mean.mixed || v.mixed
	}
	return mean
}

func (v verdict) isTarget() bool { return v.Pool == "" && v.Ratio > 0 }

func (v verdict) met() bool { return v.ratio >= v.Ratio }

func (v verdict) outcome() string {
	switch {
	case !v.isTarget():
		return ""
	case v.met():
		return "yes"
	case v.ratio == 0 || v.atLeast:
		return "not known"
	default:
		return "**no**"
	}
}

func (v verdict) peerNames() string {
	if len(v.Against) > 2 {
		return "the fastest peer"
	}
	var names []string
	for _, name := range v.Against {
		names = append(names, displayName(name))
	}
	return strings.Join(names, " and ")
}

func (v verdict) target() string {
	switch {
	case !v.isTarget():
		return ""
	case v.Metric == measure.Bytes:
		return "no larger than " + v.peerNames()
	case v.Ratio < 1:
		return "within " + number(1/v.Ratio) + "× of " + v.peerNames() + " (" + number(v.Ratio) + "×)"
	case v.Ratio == 1:
		return "ahead of " + v.peerNames()
	default:
		return number(v.Ratio) + "× " + v.peerNames()
	}
}

func (v verdict) ratioText() string {
	switch {
	case v.ratio == 0:
		return ""
	case v.atLeast:
		return "> " + number(v.ratio) + "×"
	default:
		return number(v.ratio) + "×"
	}
}

func (v verdict) figure(contender string) string {
	switch m := v.measurements[contender]; {
	case m == nil:
		return ""
	case v.Metric == measure.Bytes:
		return size(float64(m.Bytes))
	case m.Capped:
		return "> " + Duration(m.Median)
	default:
		return Duration(time.Duration(m.Figure(v.Metric)))
	}
}
