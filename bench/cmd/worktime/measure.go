package main

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/gstore-db/gstore"
)

// point is one run of a statement.
type point struct {
	group, name string
	work        int64
	time        time.Duration
}

// unit returns the nanoseconds for one unit of work.
func (p point) unit() float64 { return float64(p.time) / float64(max(1, p.work)) }

type bench struct {
	ctx            context.Context
	shared, folder string
	least          time.Duration

	idle   time.Duration // of a statement that does nothing
	points []point
}

// measure adds the point of a statement.
func (b *bench) measure(db *gstore.DB, group, name, query string, options ...gstore.QueryOption) (err error) {
	if b.idle == 0 {
		if _, b.idle, err = b.repeat(db, "RETURN 1"); err != nil {
			return err
		}
	}
	work, each, err := b.repeat(db, query, options...)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	b.points = append(b.points, point{group, name, work, max(each-b.idle, each/10)})
	return nil
}

// repeat returns the work and the mean time of a run. The first one plans, and is not timed.
func (b *bench) repeat(db *gstore.DB, query string, options ...gstore.QueryOption) (work int64, each time.Duration, err error) {
	statement, err := db.Prepare(query)
	if err != nil {
		return 0, 0, err
	}
	once := func() error {
		rows, err := statement.Query(b.ctx, options...)
		if err != nil {
			return err
		}
		for rows.Next() {
			_ = rows.Values()
		}
		work = rows.Stats().Work
		return rows.Err()
	}
	err = once()
	runtime.GC()
	began, runs := processorTime(), 0
	for batch := 1; err == nil && (runs == 0 || processorTime()-began < b.least); batch = 1 + runs/2 {
		for i := 0; i < batch && err == nil; i++ {
			err, runs = once(), runs+1
		}
	}
	return work, (processorTime() - began) / time.Duration(max(1, runs)), err
}
