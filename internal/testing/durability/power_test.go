//go:build !windows

package durability

import (
	"errors"
	"flag"
	"hash/fnv"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/disk"
)

var losses = flag.Int("losses", 3, "how many times each job goes on after a power loss")

func hasTornRecord(t *testing.T, path string) bool {
	file := readFile(t, path)
	for _, record := range [][]byte{file[elementSize:80], file[pageSize+elementSize : pageSize+80]} {
		sum := fnv.New64a()
		sum.Write(record[:56])
		if sum.Sum64() != order.Uint64(record[56:]) {
			return true
		}
	}
	return false
}

// A survivor is a site after a power loss, with the steps that it holds.
type survivor struct {
	path  string
	steps int
}

// takeSteps records the next two steps of a job, since the second may depend on what the first
// left unflushed. It tries several power losses at each of their moments.
func (from survivor) takeSteps(t *testing.T, j job, r *rand.Rand) (all []survivor) {
	s := site{path: from.path}
	require.NoError(t, s.open())
	moments := record(t, filepath.Dir(s.path), 2, func(n int) { require.NoError(t, j.step(t.Context(), &s, from.steps+n)) })
	require.NoError(t, s.Close())
	for _, m := range moments {
		const tries = 3
		for range tries {
			next := survivor{filepath.Join(m.losePower(t, r), filepath.Base(s.path)), from.steps + m.acknowledged}
			db, err := gstore.Open(next.path, gstore.Options{ReadOnly: r.IntN(2) == 0})
			require.NoError(t, err)
			found := (&site{db, next.path}).observe(t)
			require.NoError(t, db.Close())
			if !assert.ObjectsAreEqual(j.after(next.steps), found) {
				next.steps = from.steps + m.begun
			}
			require.Equal(t, j.after(next.steps), found)
			all = append(all, next)
		}
	}
	return all
}

// Each job goes on from what a loss has left, with a torn record if there is one, so that
// the power also fails while that is being mended.
func TestAPowerLossLosesNoAcknowledgedStepAndNeedsNoRepair(t *testing.T) {
	start, tried, torn := template(t), 0, 0
	for i, j := range jobs {
		t.Run(j.name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(uint64(i), 0))
			var from survivor
			rounds := max(2, shortened(*losses))
			if j.name == largeImport.name {
				rounds = max(1, rounds/10)
			}
			for round := range rounds {
				const longestRun = 4 // some jobs add a file at each step
				if round%longestRun == 0 {
					from = survivor{path: newFile(t, start)}
				}
				all := from.takeSteps(t, j, r)
				from, tried = pick(r, all), tried+len(all)
				for _, s := range all {
					if hasTornRecord(t, s.path) {
						from, torn = s, torn+1
					}
				}
				for _, s := range all {
					if s != from {
						require.NoError(t, os.RemoveAll(filepath.Dir(s.path)))
					}
				}
			}
		})
	}
	require.Positive(t, torn)
	t.Logf("%d power losses, of which %d left a torn commit record", tried, torn)
}

func TestAPowerLossAmongManyWritersLosesNoAcknowledgedCommit(t *testing.T) {
	from, r := survivor{path: newFile(t, template(t))}, rand.New(rand.NewPCG(0, 0))
	for range shortened(*losses) {
		s := site{path: from.path}
		require.NoError(t, s.open())
		require.NoError(t, writeBatch(t.Context(), s.DB, from.steps)) // which mends a torn record
		records, recorder := lastRecord(readFile(t, s.path)), newRecorder(t, filepath.Dir(s.path))
		c := crowd{db: s.DB, acknowledge: func(batches int) {
			recorder.mu.Lock()
			defer recorder.mu.Unlock()
			if batches > recorder.now.acknowledged {
				recorder.now.acknowledged = batches
				recorder.mark()
			}
		}}
		stop := disk.Intercept(func(call disk.Call) error { c.gather(call); return recorder.see(call) })
		err := c.write(t.Context(), 3)
		stop()
		require.NoError(t, errors.Join(err, s.Close()))
		require.Less(t, lastRecord(readFile(t, s.path))-records, recorder.now.acknowledged-from.steps-1, "no group has formed")

		var all []survivor
		for _, m := range recorder.moments[1:] {
			next := site{path: filepath.Join(m.losePower(t, r), filepath.Base(s.path))}
			require.NoError(t, next.open())
			all = append(all, survivor{next.path, next.requireWrites(t, max(m.acknowledged, from.steps+1))})
			require.NoError(t, next.Close())
		}
		from = pick(r, all)
	}
}

func TestTheSimulatedPowerLossHarmsAFileThatIsNotFlushed(t *testing.T) {
	path, r := newFile(t, template(t)), rand.New(rand.NewPCG(0, 0))
	moments := record(t, filepath.Dir(path), 1, func(int) {
		db, err := gstore.Open(path, gstore.Options{NoSync: true})
		require.NoError(t, err)
		require.NoError(t, writeBatch(t.Context(), db, 0))
		require.NoError(t, db.Close())
	})
	for range 100 {
		db, err := gstore.Open(filepath.Join(moments[0].losePower(t, r), filepath.Base(path)), gstore.Options{ReadOnly: true})
		if err == nil {
			err = db.Check(t.Context())
			require.NoError(t, db.Close())
		}
		if err != nil {
			requireDamage(t, err)
			return
		}
	}
	t.Fatal("no power loss did harm")
}
