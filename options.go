package gstore

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/gstore-db/gstore/exec"
	"github.com/gstore-db/gstore/internal/sysmem"
	"github.com/gstore-db/gstore/schema"
)

// QueryOption configures a statement: [Params], a [Via], [MaxReads], [MaxWork], [MaxQuote], [MaxMemory], [Timeout]
// or [OnProgress]. Of two of one kind the later counts, except that Params add up.
type QueryOption interface{ apply(*settings) }

// settings is the sum of some options.
type settings struct {
	exec.Options
	timeout time.Duration
	err     error
}

// defaultMaxMemory ends a runaway sort with an error, well before the system ends the process.
const defaultMaxMemory = 1 << 30

// defaultSettings leaves results and writes half the memory that the process may use. The collector needs the other half.
func defaultSettings() settings {
	const unknownMachine, unit = 16 << 30, 1 << 20
	ceiling := max(unit, cmp.Or(sysmem.Usable(), unknownMachine)/2/unit*unit)
	return settings{Options: exec.Options{MaxMemory: defaultMaxMemory, MemoryCeiling: ceiling}}
}

func (s settings) with(options []QueryOption) *settings {
	for _, option := range options {
		if option != nil {
			option.apply(&s)
		}
	}
	return &s
}

// limit returns ctx with the timeout, if there is one.
func (s *settings) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if s.timeout <= 0 {
		return ctx, func() {}
	}
	return context.WithTimeoutCause(ctx, s.timeout, timeoutError(s.timeout))
}

type timeoutError time.Duration

func (e timeoutError) Error() string {
	return fmt.Sprintf("%v: the statement passed its timeout of %v", ErrRefused, time.Duration(e))
}

func (timeoutError) Unwrap() []error { return []error{ErrRefused, context.DeadlineExceeded} }

// Params gives the values of parameters, by their names without the $.
type Params map[string]any

func (p Params) apply(s *settings) {
	fields := append(make([]schema.Field, 0, len(s.Params)+len(p)), s.Params...)
	for name, x := range p {
		v, err := schema.ValueOf(x)
		if err != nil {
			s.err = fmt.Errorf("parameter $%s: %w", schema.QuoteName(name), err)
		}
		fields = append(fields, schema.Field{Name: name, Value: v})
	}
	s.Params = schema.SortFields(fields)
}

// Via is a way of answering. All give the same rows.
type Via uint8

const (
	// ViaAuto takes the cheapest way, mixtures included. It is the default.
	ViaAuto Via = Via(schema.ViaAuto)
	// ViaGraph reads the graph, with no view and no fetch plan.
	ViaGraph Via = Via(schema.ViaGraph)
	// ViaViews reads the extensions of views alone, or refuses.
	ViaViews Via = Via(schema.ViaViews)
	// ViaBounded follows a fetch plan within its stated bound, or refuses and says which index would help.
	ViaBounded Via = Via(schema.ViaBounded)
	// ViaMixed is reported when several ways had a part. It cannot be asked for.
	ViaMixed Via = Via(schema.ViaMixed)
)

func (v Via) apply(s *settings) { s.Via = schema.Via(v) }

// String returns the way's name, as the command line spells it.
func (v Via) String() string { return schema.Via(v).String() }

// MarshalText returns the way's name.
func (v Via) MarshalText() ([]byte, error) { return schema.Via(v).MarshalText() }

// UnmarshalText sets v from a name.
func (v *Via) UnmarshalText(text []byte) error { return (*schema.Via)(v).UnmarshalText(text) }

// MaxReads stops a statement when its nodes, edges and view entries together pass this
// number. With [ViaBounded] it refuses beforehand if the bound does. Zero means no limit.
type MaxReads int64

func (n MaxReads) apply(s *settings) { s.MaxReads = int64(n) }

// MaxWork stops a statement when its work, as [Stats] counts that, passes this number. Zero means no limit.
type MaxWork int64

func (n MaxWork) apply(s *settings) { s.MaxWork = int64(n) }

// MaxQuote refuses a statement, before its first row and its first write, if its quote passes this number.
// The quote is the most work that the run may do; see [Plan]. Zero means no limit.
type MaxQuote int64

func (n MaxQuote) apply(s *settings) { s.MaxQuote = int64(n) }

// MaxMemory limits the bytes that a statement keeps: for sorting, grouping, path search and large values,
// for its writes, and for rows that Next has yet to hand out. Zero means no limit.
//
// Without it, writes and rows may take half of the machine's memory, and the rest 1 GiB.
type MaxMemory int64

func (n MaxMemory) apply(s *settings) { s.MaxMemory, s.MemoryCeiling = int64(n), 0 }

// Timeout limits the time from a statement's start to its last row. Zero means no limit.
type Timeout time.Duration

func (d Timeout) apply(s *settings) { s.timeout = time.Duration(d) }

// Progress is a report from long work.
type Progress struct {
	Stage string // what is being done, such as "sorting edges"
	Done  int64
	Total int64 // 0 when unknown
}

// OnProgress receives reports from long work, such as building an index.
type OnProgress func(Progress)

func (f OnProgress) apply(s *settings) { s.Progress = f.reporter() }

func (f OnProgress) reporter() schema.ProgressFunc {
	if f == nil {
		return nil
	}
	return func(p schema.Progress) { f(Progress(p)) }
}
