package durability

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/disk"
	"github.com/gstore-db/gstore/internal/testing/reference"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

var (
	soak  = flag.Duration("soak", time.Second, "how long the soak runs")
	pause = flag.Duration("pause", time.Millisecond, "how long each worker of the soak rests between steps")
)

// The graph at version v is the nodes from v-window+1 to v, each with an edge to those one and
// five before it. So every answer follows from the version in its snapshot.
const window = 30

func advance(ctx context.Context, tx *gstore.Tx, v int) error {
	return errorOf(tx.Exec(ctx, `
		MERGE (c:Clock) SET c.version = $v;
		CREATE (:N {i: $v, third: $v % 3});
		MATCH (a:N {i: $v}), (b:N) WHERE b.i IN [$v - 1, $v - 5] CREATE (a)-[:TO]->(b);
		MATCH (old:N {i: $v - $window}) DETACH DELETE old`, gstore.Params{"v": v, "window": window}))
}

func edgesAt(v int) (rows []string) {
	for a := v - window + 1; a <= v; a++ {
		for _, b := range []int{a - 1, a - 5} {
			if a%3 == 0 && b > v-window {
				rows = append(rows, reference.Row(fmt.Sprint(a), fmt.Sprint(b)))
			}
		}
	}
	slices.Sort(rows)
	return rows
}

var soakDefinitions = []string{
	"CREATE INDEX thirds FOR (n:N) ON (n.third)",
	"CREATE VIEW live AS MATCH (a:N {third: 0})-[:TO]->(b:N)",
	"CREATE CONSTRAINT steps FOR (:N)-[:TO]->(b:N) REQUIRE count(b) <= 2",
	"CREATE DEFERRED VIEW lazy AS MATCH (a:N)-[:TO]->(b:N)",
	"DROP VIEW live",
	"REFRESH VIEW lazy",
	"DROP INDEX thirds",
	"DROP CONSTRAINT steps",
	"DROP VIEW lazy",
}

type soaker struct {
	db             *gstore.DB
	version        atomic.Int64 // the last that was acknowledged
	begun, records atomic.Int64 // the last version that a writer has taken, and the commit records written
	answers        [gstore.ViaMixed]atomic.Int64
	defined        int
	checkups       int
}

func (s *soaker) write(ctx context.Context) error {
	var v int64
	err := s.db.Update(ctx, func(tx *gstore.Tx) error {
		v = s.begun.Add(1)
		return advance(ctx, tx, int(v))
	})
	for last := s.version.Load(); last < v && !s.version.CompareAndSwap(last, v); {
		last = s.version.Load()
	}
	return err
}

// slowRecord makes the disk slow enough for writers to meet.
func (s *soaker) slowRecord(call disk.Call) error {
	if call.Data != nil && call.Offset < 2*pageSize {
		s.records.Add(1)
		time.Sleep(2 * *pause)
	}
	return nil
}

// shared returns how many commits have had no record of their own.
func (s *soaker) shared() int64 { return s.version.Load() + int64(s.defined) - s.records.Load() }

func (s *soaker) define(ctx context.Context) error {
	s.defined++
	return errorOf(s.db.Exec(ctx, soakDefinitions[(s.defined-1)%len(soakDefinitions)]))
}

func (s *soaker) check(ctx context.Context) error {
	s.checkups++
	return s.db.Check(ctx)
}

func (s *soaker) read(ctx context.Context) error {
	acknowledged := int(s.version.Load())
	return s.db.View(ctx, func(tx *gstore.Tx) error {
		var v int
		rows, err := tx.Query(ctx, "MATCH (c:Clock) RETURN c.version")
		if err != nil {
			return err
		}
		if rows.Next(); rows.Scan(&v) != nil || v < acknowledged {
			return fmt.Errorf("version %d is read after %d was acknowledged", v, acknowledged)
		}
		for _, via := range []gstore.Via{gstore.ViaAuto, gstore.ViaGraph, gstore.ViaViews, gstore.ViaBounded} {
			time.Sleep(*pause / 4) // so that commits overtake the snapshot
			answer, err := testdb.Collect(tx.Query(ctx, "MATCH (a:N {third: 0})-[:TO]->(b:N) RETURN a.i, b.i", via))
			switch {
			case errors.Is(err, gstore.ErrRefused) && (via == gstore.ViaViews || via == gstore.ViaBounded):
				continue
			case err != nil:
				return err
			case !slices.Equal(answer.Rows, edgesAt(v)):
				return fmt.Errorf("via %v, version %d has %q", via, v, answer.Rows)
			}
			s.answers[via].Add(1)
		}
		return nil
	})
}

// run lets all workers go for a while, and returns the live heap after they have stopped.
func (s *soaker) run(t *testing.T, d time.Duration) uint64 {
	var workers sync.WaitGroup
	end := time.Now().Add(d)
	work := func(step func(context.Context) error, rest time.Duration) {
		workers.Go(func() {
			for time.Now().Before(end) && !t.Failed() && assert.NoError(t, step(t.Context())) {
				time.Sleep(rest)
			}
		})
	}
	work(s.define, 2**pause)
	work(s.check, 10**pause)
	for range 3 {
		work(s.write, *pause)
		work(s.read, *pause)
	}
	workers.Wait()
	runtime.GC()
	runtime.GC() // pools take two
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return memory.HeapAlloc
}

func TestSoak(t *testing.T) {
	goroutines := runtime.NumGoroutine()
	s := soaker{db: testdb.New(t).DB}
	defer disk.Intercept(s.slowRecord)()
	for range window {
		require.NoError(t, s.write(t.Context()))
	}
	warm := s.run(t, *soak/5)
	last := s.run(t, *soak*4/5)
	for tries := 0; s.shared() <= 0; tries++ {
		require.Less(t, tries, 50, "no group has formed")
		last = s.run(t, *soak/5)
	}
	t.Logf("%d commits, %d of them on another's flush, %d definitions, %d checks; answers via auto %d, graph %d, views %d, bounded %d; heap %d, then %d bytes",
		s.version.Load(), s.shared(), s.defined, s.checkups, s.answers[gstore.ViaAuto].Load(), s.answers[gstore.ViaGraph].Load(),
		s.answers[gstore.ViaViews].Load(), s.answers[gstore.ViaBounded].Load(), warm, last)
	require.Less(t, last, warm+512<<10)
	for deadline := time.Now().Add(10 * time.Second); runtime.NumGoroutine() > goroutines; time.Sleep(time.Millisecond) {
		require.True(t, time.Now().Before(deadline), "a goroutine has leaked")
	}
}
