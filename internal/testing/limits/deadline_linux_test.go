package limits

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// inTime tries again after a late end, since a host may take the processor away unnoticed.
func inTime(t *testing.T, run func() outcome) (o outcome) {
	t.Helper()
	const mostOverrun = 100 * time.Millisecond
	for range 3 {
		if o = run(); o.overrun < mostOverrun {
			break
		}
	}
	assert.Less(t, o.overrun, mostOverrun, "after %v", o.used-o.overrun)
	return o
}

func TestEverythingEndsSoonAfterItsDeadline(t *testing.T) {
	skipUnderRace(t)
	db, params := newGraph(t), inputs(64<<20)
	check := func(name, text string) {
		t.Run(nameOf(name), func(t *testing.T) {
			o := inTime(t, func() outcome {
				return watched(t.Context(), db, 10*time.Millisecond, text, params, gstore.MaxMemory(0))
			})
			require.ErrorIs(t, o.err, context.DeadlineExceeded)
		})
	}
	for _, e := range expressions {
		check(e, forEachRow+"WITH "+e+" AS value WHERE value = -1 - i RETURN 1")
	}
	for _, s := range statements {
		check(s.text, s.text)
	}
}

func TestADeadlineHoldsInEveryStage(t *testing.T) {
	skipUnderRace(t)
	for _, text := range staged {
		t.Run(nameOf(text), func(t *testing.T) {
			run := func(deadline time.Duration) outcome {
				db, err := gstore.Open(t.TempDir()+"/test.gstore", gstore.Options{NoSync: true})
				require.NoError(t, err)
				defer db.Close()
				_, err = db.Exec(t.Context(), createIndex)
				require.NoError(t, err)
				return watched(t.Context(), &testdb.DB{DB: db}, deadline, text, gstore.Params{"n": 150_000})
			}
			whole := run(never)
			require.NoError(t, whole.err)
			for _, percent := range []time.Duration{35, 70} {
				if o := inTime(t, func() outcome { return run(whole.used * percent / 100) }); o.err != nil {
					require.ErrorIs(t, o.err, context.DeadlineExceeded)
				}
			}
		})
	}
}

func TestATimeoutCoversConstantsAndCommits(t *testing.T) {
	db, timeout := testdb.New(t), gstore.Timeout(time.Millisecond)
	_, err := db.Exec(t.Context(), "RETURN '"+strings.Repeat("a", 4000)+"' =~ '"+strings.Repeat("(?:a?){1000}", 100)+"'", timeout)
	require.ErrorIs(t, err, context.DeadlineExceeded)

	session := db.Session()
	for s, err := range gstore.ParseScript(strings.NewReader("BEGIN; UNWIND range(1, 100000) AS i CREATE (); COMMIT")) {
		require.NoError(t, err)
		if s.String() == "COMMIT" {
			_, err = session.Run(t.Context(), s, timeout)
			require.ErrorIs(t, err, context.DeadlineExceeded)
		} else {
			_, err = session.Run(t.Context(), s)
			require.NoError(t, err)
		}
	}
	require.NoError(t, session.Close())
	assert.Equal(t, []string{"0"}, db.Ask("MATCH (n) RETURN count(*)").Rows)
}
