package exec

import (
	"context"
	"fmt"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/operator"
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
)

// instance is a query with a physical plan and its operators. It serves one execution at a time.
type instance struct {
	logical *plan.Query
	context access.Context
	options physical.Options
	profile bool

	plan    *physical.Plan // nil until first prepared
	program *operator.Program

	warnings []string
	warnedAt uint64 // the epoch of warnings
}

// prepare begins an execution, and plans again if the schema or the rough size of the data has changed. Even if it fails, close must follow.
func (in *instance) prepare(ctx context.Context, tx *Tx, options *Options) (physical.Summary, error) {
	c := &in.context
	c.Begin(ctx, tx.Store, source.Limits{Reads: options.MaxReads, Work: options.MaxWork, Memory: options.MaxMemory, Ceiling: options.MemoryCeiling}, nil)
	c.Via, c.Derived, c.Tolerant = options.Via, &tx.derived, options.tolerant
	if c.SetParams(options.Params.Get); in.plan == nil || in.plan.Stale() {
		if err := in.replan(); err != nil {
			return physical.Summary{}, err
		}
	}
	in.program.Begin()
	summary, err := in.plan.Prepare()
	if in.plan.Stale() {
		in.program.Close()
		if err := in.replan(); err != nil {
			return physical.Summary{}, err
		}
		in.program.Begin()
		summary, err = in.plan.Prepare()
	}
	if err == nil && options.Via == schema.ViaBounded && options.MaxReads > 0 && summary.Bound.Total() > uint64(options.MaxReads) {
		err = fmt.Errorf("%w: the query may read %d nodes and %d edges, which passes its budget of %d",
			schema.ErrRefused, summary.Bound.Nodes, summary.Bound.Edges, options.MaxReads)
	}
	return summary, err
}

func (in *instance) replan() error {
	in.plan, in.program, in.warnedAt = nil, nil, 0
	chosen, err := physical.New(in.logical, &in.context, in.options)
	if err != nil {
		return err
	}
	program, err := operator.Build(chosen, &in.context, in.profile)
	if err == nil {
		in.plan, in.program = chosen, program
	}
	// The same statement must count the same work, whether or not it had to be planned.
	in.context.ForgetWork()
	return err
}

// close ends an execution, and lets go of its transaction.
func (in *instance) close() {
	if in.program != nil {
		in.program.Close()
	}
	in.context.SetParams(nil)
	in.context.Tx, in.context.Derived = nil, nil
}

func checkVia(via schema.Via) error {
	if via >= schema.ViaMixed {
		return fmt.Errorf("%s cannot be asked for: use auto, graph, views or bounded", via)
	}
	return nil
}

// acquire returns an idle instance for a kind of access path, or a new one.
func (s *Statement) acquire(via schema.Via) *instance {
	s.mu.Lock()
	defer s.mu.Unlock()
	idle := &s.idle[via]
	if len(*idle) == 0 {
		return &instance{logical: s.logical, context: access.Context{Via: via}}
	}
	in := (*idle)[len(*idle)-1]
	*idle = (*idle)[:len(*idle)-1]
	return in
}

func (s *Statement) release(in *instance) {
	const mostIdle = 64
	s.mu.Lock()
	defer s.mu.Unlock()
	if idle := &s.idle[in.context.Via]; len(*idle) < mostIdle && !in.profile {
		*idle = append(*idle, in)
	}
}
