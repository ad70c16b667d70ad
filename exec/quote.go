package exec

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/price"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// quote returns the most work that the next execution of the instance does, and leaves it closed. It looks
// no closer once it knows that the work is at most enough.
func (in *instance) quote(ctx context.Context, tx *Tx, s *Statement, options Options, enough int64) (quote physical.Quote, err error) {
	allowed := price.Allowed
	options.MaxReads = 0
	priceWith := func(allowance int64) (physical.Quote, error) {
		defer in.close()
		if _, err := in.prepare(ctx, tx, &options); err != nil {
			return quote, err
		}
		in.context.Meter.LimitWork(match.NoLimit)
		return in.plan.Quote(physical.QuoteOptions{Allowance: allowance, Memory: options.MaxMemory})
	}
	if enough > 0 {
		if quote, err = priceWith(0); err != nil || quote.Work <= enough {
			return quote, err
		}
	}
	if quote, err = priceWith(allowed.LookAhead); err != nil || quote.Work <= enough {
		return quote, err
	}
	// A trial must change nothing, and do just what the execution will.
	const largestPiece = 16 << 10
	if allowed.TrialWork == 0 || s.query.Writes() || quote.Bulk > largestPiece || !expr.UsesOf(s.query).Deterministic() {
		return quote, nil
	}
	options.MaxReads, options.MaxWork = allowed.Entries-quote.Read, allowed.TrialWork
	work, finished := in.try(ctx, tx, options)
	if finished {
		quote.Work = work
	}
	return quote, cmp.Or(tx.Store.Err(), context.Cause(ctx))
}

// try runs the instance within the limits of the options, and returns its work with that of handing out its rows.
func (in *instance) try(ctx context.Context, tx *Tx, options Options) (work int64, finished bool) {
	defer in.close()
	reads := options.MaxReads
	options.MaxReads = 0 // which would be held against the bound
	_, err := in.prepare(ctx, tx, &options)
	c := &in.context
	c.Meter.LimitReads(reads)
	for more := err == nil; more; {
		var row []schema.Value
		row, more, err = in.program.Next()
		for _, v := range row {
			c.Meter.AddWork(int(source.HandOutWork(tx.Store, v)))
		}
	}
	return c.Work(), err == nil && !c.Meter.Departed()
}

// admit refuses an execution whose quote passes the limit of the options.
func (in *instance) admit(ctx context.Context, tx *Tx, s *Statement, options Options) error {
	// What is evaluated before the first row is work too.
	if options.MaxWork <= 0 || options.MaxWork > options.MaxQuote {
		options.MaxWork = max(options.MaxQuote, price.Allowed.TrialWork)
	}
	quote, err := in.quote(ctx, tx, s, options, options.MaxQuote)
	if err != nil || quote.Work <= options.MaxQuote {
		return err
	}
	lines := []string{fmt.Sprintf("the query's quote is %s, which passes its limit of %d", amount(float64(quote.Work)), options.MaxQuote)}
	if dear := quote.Dearest; dear.Node != nil {
		lines = append(lines, fmt.Sprintf("the dearest step may take %s: %s", amount(dear.Work), stepText(dear.Node)))
	}
	if wide := quote.Widest; wide.Node != nil && wide.Out > max(1, wide.In) {
		lines = append(lines, fmt.Sprintf("rows may grow from %s to %s in: %s", amount(wide.In), amount(wide.Out), stepText(wide.Node)))
	}
	defer in.close()
	if _, err := in.prepare(ctx, tx, &options); err != nil && !errors.Is(err, schema.ErrRefused) {
		return err
	}
	if lines = append(lines, remedy(tx, quote)); !tx.Store.KnowsValueSizes() {
		lines = append(lines, "release 1 has written this file, so every property is priced at the largest size allowed; export it and import it again")
	}
	return fmt.Errorf("%w: %s", schema.ErrRefused, strings.Join(lines, "\n  "))
}

func amount(n float64) string {
	if n >= saturate.Max {
		return "more than can be counted"
	}
	return fmt.Sprintf("%.0f", math.Ceil(n))
}

func stepText(n *physical.Node) string {
	const longest = 200
	text := []rune(n.Step.String())
	if len(text) > longest {
		text = append(text[:longest], '…')
	}
	return string(text)
}

// remedy says what would lower a quote. The plan must have been prepared.
func remedy(tx *Tx, quote physical.Quote) string {
	const dearRow = 100 // the work of a row whose expressions are more to blame than the number of rows
	dear, wide := quote.Dearest, quote.Widest
	if dear.Node == nil {
		return "this would help: return fewer rows, or smaller values"
	}
	cause := dear.Node
	switch cause.Step.(type) {
	case *physical.Join, *physical.Traverse, *physical.FindTrails, *physical.Seek, *physical.Expand:
	default:
		if wide.Node == nil || dear.Work > dearRow*max(1, dear.In, dear.Out) && dear.Work > dear.In*dear.In {
			return "this would help: shorter lists or text in that step's expressions, or a condition or a LIMIT before it"
		}
		cause = wide.Node
	}
	switch step := cause.Step.(type) {
	case *physical.Join:
		if catalog, err := tx.derived.Catalog(); err == nil {
			if statements := index.Suggest(tx.Store, catalog.Indexes, step.Matcher.Demand()); len(statements) > 0 {
				return "this would help: a narrower start for the pattern, or these, which explain measures:\n    " + strings.Join(statements, ";\n    ") + ";"
			}
		}
		return "this would help: a narrower start for the pattern, or an index for its conditions or its order, which explain proposes"
	case *physical.Traverse, *physical.FindTrails:
		return "this would help: a lower greatest length, such as *1..3, or asking only for the DISTINCT ends or for shortestPath"
	case *physical.Unwind:
		return "this would help: a shorter list, or a LIMIT before it"
	}
	return "this would help: a narrower condition, or a LIMIT that follows the order of an index"
}

// quoteOf returns the quote of the plan that the statement would follow if it ran now, or nil if a parameter has no value.
func (tx *Tx) quoteOf(ctx context.Context, s *Statement, options *Options) (*int64, error) {
	if slices.ContainsFunc(s.logical.Parameters, func(name string) bool { return !options.has(name) }) {
		return nil, nil
	}
	in := s.acquire(options.Via)
	quote, err := in.quote(ctx, tx, s, *options, 0)
	if err != nil {
		return nil, err
	}
	in.context.Memory = source.Memory{}
	s.release(in)
	return &quote.Work, nil
}
