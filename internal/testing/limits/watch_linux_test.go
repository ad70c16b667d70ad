package limits

import (
	"context"
	"runtime"
	"runtime/metrics"
	"time"

	"golang.org/x/sys/unix"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// outcome is what became of a statement.
type outcome struct {
	err      error
	used     time.Duration // processor time in all
	overrun  time.Duration // processor time after the deadline
	peakHeap int64         // beyond that at the start
}

// watched runs a statement to its last row. Its context ends once it has had this much processor time,
// or has waited for much longer.
func watched(ctx context.Context, db *testdb.DB, deadline time.Duration, text string, options ...gstore.QueryOption) (o outcome) {
	stmt, err := db.Prepare(text)
	if err != nil {
		return outcome{err: err}
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	began, used, heapBefore := time.Now(), threadClock(), heapBytes()
	var endedAt time.Duration
	finished, watcherDone := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(watcherDone)
		ticker := time.NewTicker(time.Millisecond)
		defer ticker.Stop()
		for running := true; running; {
			select {
			case <-finished:
				running = false
			case <-ticker.C:
			}
			o.peakHeap = max(o.peakHeap, heapBytes()-heapBefore)
			if endedAt == 0 && (used() >= deadline || time.Since(began) > 20*deadline) {
				cancel(context.DeadlineExceeded)
				endedAt = used()
			}
		}
	}()
	_, o.err = stmt.Exec(ctx, options...)
	o.used = used()
	close(finished)
	if <-watcherDone; endedAt > 0 {
		o.overrun = max(0, o.used-endedAt)
	}
	return o
}

// threadClock returns a function that any goroutine may call for the time that the caller's thread has had since.
func threadClock() func() time.Duration {
	clock := int32(^unix.Gettid()<<3 | 6) // as pthread_getcpuclockid makes it
	read := func() time.Duration {
		var now unix.Timespec
		if err := unix.ClockGettime(clock, &now); err != nil {
			panic(err)
		}
		return time.Duration(now.Nano())
	}
	start := read()
	return func() time.Duration { return read() - start }
}

func heapBytes() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
