package exec

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
)

// Options configures one execution. A limit of zero means none.
type Options struct {
	Params    schema.Fields
	Via       schema.Via
	MaxReads  int64
	MaxMemory int64
	Progress  schema.ProgressFunc
	MaxWork   int64
	// MaxQuote refuses a query before it runs, if its quote is greater.
	MaxQuote int64
	// MemoryCeiling, if set, limits writes and the rows of [Result.Hold] in the place of MaxMemory.
	MemoryCeiling int64
	// LimitCommit holds the commit to the memory limit too. It is for a statement that has the transaction to itself.
	LimitCommit bool

	tolerant bool // see [access.Context.Tolerant]
}

// ReadCounts counts what a statement has read. Nothing in it is estimated.
type ReadCounts struct {
	// Nodes counts ids taken from label sets, keys and property indexes; in a fetch plan, the
	// distinct candidates of each pattern node.
	Nodes int64
	// Edges counts entries of neighbour lists and index rows, and probes of single pairs.
	Edges int64
	// View counts entries of extensions.
	View int64
	// Records counts look-ups of the key, labels or properties of something already fetched.
	Records int64
}

// Bound is the most nodes and edges that a statement reads. Each stops at the greatest int64.
type Bound struct {
	Nodes int64
	Edges int64
	Holds string // "always" if constraints alone give it, and "now" if it rests on something measured
}

func boundOf(b *index.Bound) *Bound {
	switch {
	case b == nil:
		return nil
	case b.Measured:
		return &Bound{int64(b.Nodes), int64(b.Edges), "now"}
	}
	return &Bound{int64(b.Nodes), int64(b.Edges), "always"}
}

// Changes counts what a statement has written.
type Changes struct {
	NodesCreated  int64
	NodesDeleted  int64
	EdgesCreated  int64
	EdgesDeleted  int64
	LabelsAdded   int64
	LabelsRemoved int64
	PropertiesSet int64 // those removed included
}

// Result is a running statement.
type Result struct {
	Columns  []string
	Warnings []string
	Via      schema.Via
	Views    []string
	// Bound is set if the statement follows a bounded plan.
	Bound *Bound
	// Reads and Changes are as of the last call of Fill.
	Reads   ReadCounts
	Changes Changes
	// Work counts all four kinds of reads, each row that a step makes, and each item that an expression builds or visits. It is as of the last call of Fill.
	Work int64

	tx        *Tx
	statement *Statement
	revision  uint64 // at the start
	instance  *instance
	rows      [][]schema.Value // of a statement that is no query

	statedBound          *Bound // whichever access paths were chosen
	warned               int    // how many of the program's warnings are in Warnings
	writes, limitsCommit bool
}

// Run starts a statement. The result must be closed.
func (tx *Tx) Run(ctx context.Context, s *Statement, options *Options) (*Result, error) {
	r := tx.newResult(s)
	err := tx.Store.Guard(func() error {
		if err := r.check(ctx, s.kind != Reads); err != nil {
			return err
		}
		switch tree := s.tree.(type) {
		case *syntax.Query:
			if err := checkVia(options.Via); err != nil {
				return err
			}
			return r.start(ctx, s.acquire(options.Via), options)
		case *syntax.Explain:
			return r.explain(ctx, tree.Profile, options)
		case *syntax.Show:
			return r.show(ctx, tree.Object)
		default:
			return tx.define(ctx, s, options.Progress)
		}
	})
	if err != nil {
		return nil, r.Abort(err)
	}
	return r, nil
}

func (tx *Tx) newResult(s *Statement) *Result {
	return &Result{Via: schema.ViaGraph, tx: tx, statement: s, revision: tx.Store.Revision()}
}

// check says why the statement cannot run in its transaction, if it cannot.
func (r *Result) check(ctx context.Context, writes bool) error {
	r.writes = writes
	switch s, err := r.statement, cmp.Or(r.tx.Store.Err(), context.Cause(ctx)); {
	case err != nil:
		return err
	case s.kind >= Begin:
		return s.Errorf("%s works only in a script; a program has Update", s)
	case writes && !r.tx.Store.Writable():
		return fmt.Errorf("the statement writes, and the transaction is %w", schema.ErrReadOnly)
	}
	return nil
}

func (r *Result) start(ctx context.Context, in *instance, options *Options) error {
	r.instance = in
	for _, name := range in.logical.Parameters {
		if !options.has(name) {
			return missingParameter(r.statement.query, name)
		}
	}
	if options.MaxQuote > 0 {
		if err := in.admit(ctx, r.tx, r.statement, *options); err != nil {
			return err
		}
	}
	if r.limitsCommit = options.LimitCommit; r.tx.Store.Writable() {
		r.tx.Store.LimitWrites(ctx, r.instance.context.AffordWrites)
	}
	summary, err := r.instance.prepare(ctx, r.tx, options)
	if err != nil {
		return err
	}
	r.Columns, r.Via, r.Views = r.statement.columns, summary.Via, slices.Clone(summary.Views)
	if summary.Via == schema.ViaBounded || in.profile {
		r.statedBound = boundOf(summary.Bound)
	}
	if summary.Via == schema.ViaBounded {
		r.Bound = r.statedBound
	}
	r.Warnings = r.instance.warn(r.statement.query)
	return nil
}

func (o *Options) has(param string) bool {
	_, found := slices.BinarySearchFunc(o.Params, param, func(f schema.Field, name string) int { return strings.Compare(f.Name, name) })
	return found
}

func missingParameter(q syntax.Node, name string) error {
	var at syntax.Node
	syntax.Inspect(q, func(n syntax.Node) bool {
		if p, ok := n.(*syntax.Parameter); ok && p.Name == name && at == nil {
			at = p
		}
		return true
	})
	return syntax.Errorf(cmp.Or(at, q), "the parameter $%s has no value", schema.QuoteName(name))
}

// Fill passes rows to accept until it returns false, and reports whether there may be more.
// A row is valid only during the call. After the last row or an error, the result is closed.
func (r *Result) Fill(accept func(row []schema.Value) bool) (more bool, err error) {
	err = r.tx.Store.Guard(func() error {
		for more = true; more; {
			var row []schema.Value
			if r.instance != nil {
				row, more, err = r.instance.program.Next()
			} else if more = len(r.rows) > 0; more {
				row, r.rows = r.rows[0], r.rows[1:]
			}
			if err != nil || more && !accept(row) {
				break
			}
		}
		return err
	})
	if r.instance != nil {
		r.takeFigures()
	}
	if err != nil {
		return false, r.Abort(err)
	}
	if !more {
		r.Close()
	}
	return more, nil
}

// takeFigures brings the exported fields up to date with the execution.
func (r *Result) takeFigures() {
	c, program := &r.instance.context, r.instance.program
	r.Reads, r.Work, r.Changes = ReadCounts(c.Meter.Reads), c.Work(), Changes(program.Changes())
	if c.Unbounded && r.Via == schema.ViaBounded {
		r.Via, r.Bound = schema.ViaMixed, nil
	}
	for _, warning := range program.Warnings()[r.warned:] {
		if r.warned++; !slices.Contains(r.Warnings, warning) {
			r.Warnings = append(slices.Clip(r.Warnings), warning)
		}
	}
}

// CountRecords adds look-ups that were made to hand out a row.
func (r *Result) CountRecords(n int64) {
	if r.instance != nil {
		r.instance.context.Meter.Records += n
	}
}

// CountCopy adds the work of handing out a large value, which has so many items and bytes of text at every depth.
func (r *Result) CountCopy(items, text int64) {
	if work := source.CopyWork(items, text); work > 0 && r.instance != nil {
		r.instance.context.Meter.AddWork(int(work))
	}
}

// Hold counts the memory of rows that have been copied out. It fails once a limit
// is passed or the context has ended, and the result must then be aborted.
func (r *Result) Hold(bytes int64) error {
	if r.instance == nil {
		return nil
	}
	c := &r.instance.context
	return cmp.Or(c.HoldResults(bytes), c.Tick(math.MaxInt16))
}

// Release says that the rows of [Result.Hold] have been handed over.
func (r *Result) Release() {
	if r.instance != nil {
		r.instance.context.ReleaseResults()
	}
}

// Abort ends the statement as failed, and returns err.
func (r *Result) Abort(err error) error {
	if r.tx.Store.Err() != nil {
		r.instance = nil // it may have been left in any state
	}
	if r.writes && r.revision != r.tx.Store.Revision() {
		r.tx.Store.Fail(fmt.Errorf("the transaction cannot go on, as a statement failed half way: %w", err))
	}
	r.Close()
	return err
}

// Close ends the statement. It may be called again.
func (r *Result) Close() {
	if in := r.instance; in != nil {
		in.close()
		if r.tx.Store.LimitWrites(context.Background(), nil); r.limitsCommit {
			memory := in.context.Memory
			r.tx.affordCommit = memory.AffordWrites
		}
		in.context.Memory = source.Memory{}
		r.statement.release(in)
	}
	r.instance, r.rows = nil, nil
}
