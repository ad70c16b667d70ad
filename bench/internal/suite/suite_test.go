package suite

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/bench/internal/measure"
)

func smallCases(t *testing.T) []*measure.Case {
	s := Suite{Scale: Scale{Edges: 20_000, Growth: []int64{20_000, 40_000}, Calls: 100, Cap: time.Minute}, Dir: t.TempDir(), Shared: t.TempDir(), Logf: t.Logf}
	cases, err := s.Cases()
	require.NoError(t, err)
	return cases
}

func TestEachCaseHasAnIDOfItsOwnAndGoalsAmongItsContenders(t *testing.T) {
	ids := map[string]bool{}
	for _, c := range smallCases(t) {
		require.False(t, ids[c.ID], c.ID)
		ids[c.ID] = true
		var names []string
		for _, contender := range c.Contenders {
			names = append(names, contender.Name)
		}
		for _, goal := range c.Goals {
			assert.Subset(t, names, append([]string{goal.Subject}, goal.Against...), c.ID)
		}
	}
}

// This loads every engine, and runs each formulation that package simulation writes.
func TestAllSystemsAgreeOnTheSimulations(t *testing.T) {
	compared := 0
	for _, c := range smallCases(t) {
		if !strings.HasPrefix(c.ID, "simulation/") {
			continue
		}
		answers := map[string]*measure.Measurement{}
		for _, contender := range c.Contenders {
			session, err := contender.Open(t.Context())
			require.NoError(t, err)
			for _, form := range session.Formulations {
				answer, err := form.Run(t.Context(), 0)
				require.NoError(t, err, form.Name)
				require.Positive(t, answer[0], c.ID)
				answers[contender.Name+", "+form.Name] = &measure.Measurement{Answer: answer}
			}
			require.NoError(t, session.Close())
		}
		require.NoError(t, measure.Agree(answers), c.ID)
		compared += len(answers)
	}
	assert.Greater(t, compared, 10)
}
