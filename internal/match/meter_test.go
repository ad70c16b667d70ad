package match

import (
	"context"
	"errors"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
)

func TestEveryKindOfWorkStopsAtTheLimit(t *testing.T) {
	const limit = 100_000
	for name, spend := range map[string]func(*Meter) bool{
		"nodes":   func(m *Meter) bool { m.Nodes++; return m.Stop(1) },
		"edges":   func(m *Meter) bool { m.Edges++; return m.Stop(1) },
		"view":    func(m *Meter) bool { m.View++; return m.Stop(1) },
		"records": func(m *Meter) bool { m.Records++; return m.Stop(1) },
		"steps":   func(m *Meter) bool { return m.Step(1) },
		"added":   func(m *Meter) bool { return m.AddWork(1) },
	} {
		m := NewMeter(t.Context(), NoLimit)
		m.LimitWork(limit)
		spent := 1
		for ; spent < 2*limit && !spend(&m); spent++ {
			require.EqualValues(t, spent, m.Work())
		}
		require.Equal(t, limit+1, spent, name)
		require.ErrorIs(t, m.Err(), schema.ErrRefused, name)
	}
}

func TestALimitOnReadsIgnoresOtherWork(t *testing.T) {
	m := NewMeter(t.Context(), 10)
	m.Edges, m.Records = 10, 100
	require.False(t, m.Step(100))
	m.Nodes++
	require.ErrorIs(t, m.Err(), schema.ErrRefused)
	require.True(t, m.Stop(1))
}

func TestAMeterStopsWithItsContext(t *testing.T) {
	cause := errors.New("the cause")
	ctx, cancel := context.WithCancelCause(t.Context())
	m := NewMeter(ctx, NoLimit)
	require.False(t, m.Stop(1))
	cancel(cause)
	require.True(t, m.Stop(workPerPoll+1))
	m.Fail(errors.New("a later error"))
	require.Equal(t, cause, m.Err())
}

func TestWorkersShareEachPositionOnceAndSumTheirMeters(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	const n = 100_003
	meter, started := NewMeter(t.Context(), NoLimit), atomic.Int64{}
	p := &Problem{Meter: &meter, Workers: &Workers{New: func() Worker {
		own := NewMeter(t.Context(), NoLimit)
		return Worker{&own, func(work func(*Problem)) { work(&Problem{Meter: &own}) }}
	}}}
	work := func(p *Problem, ranges Ranges) {
		started.Add(1)
		p.Meter.Step(1)
		p.Meter.AddWork(10)
		p.Meter.Records += 100
		for from, to := range ranges {
			p.Meter.Edges += int64(to - from)
		}
	}
	for round := int64(1); round <= 2; round++ {
		p.Parallel(n, 64, LargeCost, work)
		require.Equal(t, 3*round, started.Load())
		require.Equal(t, round*(n+3*111), meter.Work())
	}

	meter.LimitWork(NoLimit - 1)
	p.Parallel(n, 64, LargeCost, work)
	require.EqualValues(t, 7, started.Load(), "under a limit, all work stays on one meter")
}
