package clause

import (
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/solve"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// Summary says how an execution will answer its query.
type Summary struct {
	Via   schema.Via
	Views []string // sorted
	// Bound is the most that the whole statement reads, or nil if that is not proved.
	// It is valid until the next Prepare.
	Bound *index.Bound
}

// unlimited is a number of rows that has no bound.
const unlimited = saturate.Max

// flow is the most rows that pass some point.
type flow struct {
	rows     uint64 // as operators hand them on
	total    uint64 // with their repeats
	measured bool   // the numbers hold for the data as it is now
}

var (
	oneRow  = flow{rows: 1, total: 1}
	endless = flow{rows: unlimited, total: unlimited}
)

func (f flow) times(g flow) flow {
	return flow{saturate.Mul(f.rows, g.rows), saturate.Mul(f.total, g.total), f.measured || g.measured}
}

func (f flow) plus(g flow) flow {
	return flow{saturate.Add(f.rows, g.rows), saturate.Add(f.total, g.total), f.measured || g.measured}
}

// withoutRepeats returns the flow of the same rows, each occurring once.
func (f flow) withoutRepeats() flow { return flow{f.rows, f.rows, f.measured} }

// flowOf returns the rows of one start of a pattern. Parallel edges may repeat each without limit.
func flowOf(report solve.Report) flow {
	return flow{min(report.Rows, unlimited), unlimited, report.RowsMeasured}
}

// forecast gathers the reports of the patterns of a statement.
type forecast struct {
	starts   flow // how often the pipeline at hand is started
	via      schema.Via
	views    []string
	bound    index.Bound
	parallel bool // some pattern so far makes a row of each parallel edge
	// obstacle is the first reason that there is no bound.
	obstacle   string
	obstacleAt syntax.Pos
}

// nested forecasts a pipeline that is started for each of some rows, and returns the rows of one start.
func (f *forecast) nested(p *pipeline, starts flow) (flow, error) {
	outer := f.starts
	f.starts = outer.times(starts)
	rows, err := p.forecast(f)
	f.starts = outer
	return rows, err
}

// add takes in a pattern that is started for each row of the input.
func (f *forecast) add(at syntax.Pos, report solve.Report, in flow) {
	if f.via != schema.ViaAuto && f.via != report.Via {
		report.Via = schema.ViaMixed
	}
	f.via, f.views = report.Via, append(f.views, report.Views...)
	switch starts := f.starts.times(in); {
	case report.Bound == nil:
		f.obstruct(at, "nothing bounds this pattern")
	case starts.rows == unlimited && report.Bound.Total() > 0:
		reason := "this pattern is bounded for each row that reaches it, but nothing bounds the number of those rows; a LIMIT before it would"
		if f.parallel {
			reason += "; an edge that the query reads has parallel edges, each of which makes a row, and a constraint counts only nodes"
		}
		f.obstruct(at, reason)
	default:
		f.bound = f.bound.Plus(report.Bound.Times(starts.rows))
		f.bound.Measured = f.bound.Measured || starts.measured
	}
	f.parallel = f.parallel || report.Parallel
}

// afterWrite is the obstacle of a pattern that may read what its own statement has written.
const afterWrite = "this pattern may read what the statement writes, and constraints and indexes cover that only once it ends"

func (f *forecast) obstruct(at syntax.Pos, reason string) {
	if f.obstacle == "" {
		f.obstacle, f.obstacleAt = reason, at
	}
}

func (f *forecast) summary(asked schema.Via) (Summary, error) {
	slices.Sort(f.views)
	s := Summary{Via: f.via, Views: slices.Compact(f.views)}
	if s.Via == schema.ViaAuto {
		s.Via = max(asked, schema.ViaGraph)
	}
	switch {
	case f.obstacle == "":
		s.Bound = &f.bound
	case asked == schema.ViaBounded:
		line, column := f.obstacleAt.LineColumn()
		return s, fmt.Errorf("%w: the query is not bounded: line %d, column %d: %s", schema.ErrRefused, line, column, f.obstacle)
	}
	return s, nil
}
