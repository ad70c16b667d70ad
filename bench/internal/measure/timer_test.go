package measure

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func answering(name string, answer func(call int) int64) Formulation {
	return Formulation{Name: name, Run: func(_ context.Context, call int) ([]int64, error) { return []int64{answer(call)}, nil }}
}

func always(n int64) func(int) int64 { return func(int) int64 { return n } }

var endless = Formulation{Name: "endless", Run: func(ctx context.Context, _ int) ([]int64, error) {
	<-ctx.Done()
	return nil, ctx.Err()
}}

func measure(t *testing.T, c Case, forms ...Formulation) (*Measurement, error) {
	return Timer{Budget: time.Millisecond, Grace: time.Millisecond}.Measure(t.Context(), &c, &Session{Formulations: forms})
}

func TestAFormulationThatIsCutOffIsNotChosen(t *testing.T) {
	m, err := measure(t, Case{Cap: time.Millisecond}, endless)
	require.NoError(t, err)
	assert.True(t, m.Capped)

	m, err = measure(t, Case{Cap: time.Minute}, answering("quick", always(7)), endless)
	require.NoError(t, err)
	assert.Equal(t, "quick", m.Form)
	assert.Equal(t, []int64{7}, m.Answer)
	assert.Equal(t, []bool{false, false, true}, []bool{m.Capped, m.Trials[0].Capped, m.Trials[1].Capped})
}

func TestADoubtfulAnswerIsAnError(t *testing.T) {
	calls := int64(0)
	for want, forms := range map[string][]Formulation{
		"the answers differ":  {answering("a", always(1)), answering("b", always(2))},
		"the answer is empty": {answering("a", always(0))},
	} {
		_, err := measure(t, Case{Cap: time.Minute}, forms...)
		require.ErrorContains(t, err, want)
	}
	_, err := Timer{}.repeat(t.Context(), &Case{Cap: time.Minute}, answering("a", func(int) int64 { calls++; return calls }))
	require.ErrorContains(t, err, "the answer changed")
}

func TestSeriesAgreeAsFarAsBothGo(t *testing.T) {
	series := func(calls, wrongCall int) *Measurement {
		form := answering("a", func(call int) int64 { return int64(min(1, max(call-wrongCall, wrongCall-call))) })
		p, err := runSeries(t.Context(), form, calls, calls, 0)
		require.NoError(t, err)
		return &Measurement{Answer: p.answer}
	}
	require.NoError(t, Agree(map[string]*Measurement{"a": series(200, -1), "b": series(300, 250)}))
	require.Error(t, Agree(map[string]*Measurement{"a": series(200, -1), "b": series(300, 150)}))
}
