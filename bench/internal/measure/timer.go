package measure

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"
)

// callsPerDigest is how many calls of a series share a digest. A trial makes one block.
const callsPerDigest = 100

// Timer says how long to measure.
type Timer struct {
	// Budget is about how long the fastest formulation is repeated for.
	Budget time.Duration
	// Grace is how long any formulation may take before it is cut off for being slower than another.
	Grace time.Duration
}

// timings is those of one pass: one piece of work, or one series.
type timings struct {
	times  []time.Duration
	total  time.Duration
	answer []int64
	capped bool
}

func runOnce(ctx context.Context, form Formulation, limit time.Duration) (timings, error) {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	began := time.Now()
	answer, err := form.Run(limited, 0)
	took := time.Since(began)
	// Each binding has its own error for an interruption.
	if err != nil && took >= limit && ctx.Err() == nil {
		return timings{times: []time.Duration{limit}, total: limit, capped: true}, nil
	}
	return timings{times: []time.Duration{took}, total: took, answer: answer}, err
}

// runSeries stops early, after at least the calls given as least, once limit has passed.
func runSeries(ctx context.Context, form Formulation, least, calls int, limit time.Duration) (timings, error) {
	p := timings{times: make([]time.Duration, 0, calls)}
	var digest int64
	for call := 0; call < calls && (call < least || p.total < limit) && ctx.Err() == nil; call++ {
		began := time.Now()
		// A context that can end costs some bindings a goroutine for each call.
		answer, err := form.Run(context.Background(), call)
		took := time.Since(began)
		if err != nil {
			return p, fmt.Errorf("call %d: %w", call, err)
		}
		p.times, p.total = append(p.times, took), p.total+took
		for _, number := range answer {
			digest = digest*1_000_003 + number
		}
		if (call+1)%callsPerDigest == 0 && answer != nil {
			p.answer, digest = append(p.answer, digest), 0
		}
	}
	return p, ctx.Err()
}

func percentile(times []time.Duration, percent int) time.Duration {
	return slices.Sorted(slices.Values(times))[(len(times)-1)*percent/100]
}

// trial runs a formulation twice, unless it is slow, so that a cold cache does not decide.
func (t Timer) trial(ctx context.Context, c *Case, form Formulation, limit time.Duration) (p timings, err error) {
	for range 2 {
		if c.Calls == 0 {
			p, err = runOnce(ctx, form, limit)
		} else {
			p, err = runSeries(ctx, form, 1, callsPerDigest, limit)
		}
		if err != nil || p.capped || p.total > min(limit, t.Budget) {
			break
		}
	}
	return p, err
}

// choose returns the fastest formulation, and its trial.
func (t Timer) choose(ctx context.Context, c *Case, forms []Formulation, m *Measurement) (best Formulation, fastest timings, err error) {
	limit, answers := c.Cap, map[string]*Measurement{}
	for i, form := range forms {
		p, err := t.trial(ctx, c, form, limit)
		if err != nil {
			return best, fastest, fmt.Errorf("%s: %w", form.Name, err)
		}
		trial := Trial{Form: form.Name, Time: percentile(p.times, 50), Capped: p.capped}
		m.Trials, answers[form.Name] = append(m.Trials, trial), &Measurement{Answer: p.answer}
		if i == 0 || !p.capped && trial.Time < percentile(fastest.times, 50) {
			best, fastest, limit = form, p, min(c.Cap, max(t.Grace, p.total*3/2))
		}
	}
	return best, fastest, Agree(answers)
}

// Measure times the fastest formulation of a session.
func (t Timer) Measure(ctx context.Context, c *Case, session *Session) (*Measurement, error) {
	runtime.GC()
	m := &Measurement{}
	form, p, err := t.choose(ctx, c, session.Formulations, m)
	if err != nil {
		return nil, err
	}
	if c.Calls > 0 || !p.capped && p.total < 2*t.Budget {
		if p, err = t.repeat(ctx, c, form); err != nil {
			return nil, fmt.Errorf("%s: %w", form.Name, err)
		}
	}
	m.Form, m.Answer, m.Capped = form.Name, p.answer, p.capped
	m.Median, m.P99, m.Slowest, m.Samples = percentile(p.times, 50), percentile(p.times, 99), slices.Max(p.times), len(p.times)
	if session.Finish != nil && !m.Capped {
		err = session.Finish(ctx, m)
	}
	if err == nil && len(m.Answer) > 0 && !slices.ContainsFunc(m.Answer, func(n int64) bool { return n != 0 }) {
		err = errors.New("the answer is empty, so it proves nothing")
	}
	return m, err
}

// repeat gathers the times of passes until the budget is spent. The first pass of a series
// only warms the caches, and the later ones make the same calls.
func (t Timer) repeat(ctx context.Context, c *Case, form Formulation) (all timings, err error) {
	const leastCalls, mostSamples = 3 * callsPerDigest, 100_000
	leastPasses := 3
	next := func() (timings, error) { return runOnce(ctx, form, c.Cap) }
	if c.Calls > 0 {
		warm, err := runSeries(ctx, form, leastCalls, c.Calls, t.Budget)
		if err != nil {
			return all, err
		}
		calls := len(warm.times)
		leastPasses, next = 1, func() (timings, error) { return runSeries(ctx, form, calls, calls, 0) }
	}
	for passes := 0; passes < leastPasses || all.total < t.Budget && len(all.times) < mostSamples; passes++ {
		p, err := next()
		if err != nil || p.capped {
			return p, err
		}
		if passes > 0 && !slices.Equal(p.answer, all.answer) {
			return p, fmt.Errorf("the answer changed from %v to %v", all.answer, p.answer)
		}
		all.times, all.total, all.answer = append(all.times, p.times...), all.total+p.total, p.answer
	}
	return all, nil
}
