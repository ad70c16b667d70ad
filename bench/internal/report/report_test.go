package report

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/bench/internal/measure"
)

type byName = map[string]*measure.Measurement

func took(d time.Duration) *measure.Measurement { return &measure.Measurement{Median: d} }
func capped(d time.Duration) *measure.Measurement {
	return &measure.Measurement{Median: d, Capped: true}
}

func entry(pool string, measurements byName) *Entry {
	goal := measure.Goal{Metric: measure.Median, Subject: "gstore", Against: []string{"kuzu", "sqlite"}, Ratio: 2, Pool: pool}
	return &Entry{Workload: measure.Workload{ID: "row", Title: "A row", Goals: []measure.Goal{goal}}, Measurements: measurements}
}

func TestAGoalIsMetOnlyOnFiguresThatProveIt(t *testing.T) {
	for _, c := range []struct {
		measurements byName
		want         string
	}{
		{byName{"gstore": took(10), "kuzu": took(20), "sqlite": took(90)}, "yes"},
		{byName{"gstore": took(10), "kuzu": took(90), "sqlite": took(19)}, "**no**"},
		{byName{"gstore": took(10), "kuzu": capped(20), "sqlite": capped(20)}, "yes"},
		{byName{"gstore": took(10), "kuzu": capped(19), "sqlite": took(90)}, "not known"},
		{byName{"gstore": capped(10), "kuzu": took(90), "sqlite": took(90)}, "not known"},
		{byName{"gstore": took(10), "kuzu": took(90)}, "not known"},
	} {
		e := entry("", c.measurements)
		assert.Equal(t, c.want, judge(e, e.Goals[0]).outcome())
	}
}

func TestAPoolIsJudgedByItsGeometricMean(t *testing.T) {
	r := Results{Entries: []*Entry{
		entry("pool", byName{"gstore": took(10), "kuzu": took(10), "sqlite": took(10)}),
		entry("pool", byName{"gstore": took(10), "kuzu": took(90), "sqlite": took(90)}),
	}}
	all := r.verdicts()
	require.Len(t, all, 3)
	assert.Equal(t, []string{"", "yes", "3×"}, []string{all[0].outcome(), all[2].outcome(), all[2].ratioText()})
}

func TestAChangedDefinitionVoidsStoredResults(t *testing.T) {
	path, e := filepath.Join(t.TempDir(), "results.json"), entry("", byName{"gstore": took(10)})
	require.NoError(t, (&Results{Entries: []*Entry{e}}).Save(path))
	r, err := Load(path, []*measure.Case{{Workload: e.Workload}, {Workload: measure.Workload{ID: e.ID, Definition: "new"}}})
	require.NoError(t, err)
	assert.Equal(t, e.Measurements, r.Entries[0].Measurements)
	assert.Empty(t, r.Entries[1].Measurements)
}

func TestWriteDocsKeepsWhatStandsOutsideTheMarkers(t *testing.T) {
	path := filepath.Join(t.TempDir(), "performance.md")
	require.NoError(t, os.WriteFile(path, []byte("above"+beginMarker+"outdated"+endMarker+"below"), 0o600))
	r := Results{Entries: []*Entry{entry("", byName{"gstore": took(999_600)})}}
	require.NoError(t, r.WriteDocs(filepath.Dir(path)))
	page, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Regexp(t, `(?s)^above.*\| A row \| 1 ms .*below$`, string(page))
	assert.NotContains(t, string(page), "outdated")
}
