package durability

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/disk"
)

// A crowd is goroutines that write the batches of the job "write", each the next that is due.
type crowd struct {
	db *gstore.DB
	// acknowledge is told how many batches have been written, at least, when a commit returns.
	acknowledge func(batches int)

	working, waiting atomic.Int64 // the goroutines, and those of them whose callback has ended
	attempts         atomic.Int64
}

const crowdSize = 5

var errChangedItsMind = errors.New("changed its mind")

// write has each goroutine try so many transactions. Some fail after they have written.
func (c *crowd) write(ctx context.Context, each int) error {
	var goroutines sync.WaitGroup
	errs := make([]error, crowdSize)
	c.working.Store(crowdSize)
	for i := range errs {
		goroutines.Go(func() {
			defer c.working.Add(-1)
			for n := 0; n < each && errs[i] == nil; n++ {
				errs[i] = c.writeNext(ctx)
			}
		})
	}
	goroutines.Wait()
	return errors.Join(errs...)
}

func (c *crowd) writeNext(ctx context.Context) error {
	var next int
	err := c.db.Update(ctx, func(tx *gstore.Tx) error {
		defer c.waiting.Add(1)
		rows, err := tx.Query(ctx, "MATCH (i:Item) RETURN max(i.batch) + 1")
		if err != nil {
			return err
		}
		rows.Next()
		if err := errors.Join(rows.Scan(&next), errorOf(tx.Exec(ctx, batchStatements, batchParams(next)))); err != nil {
			return err
		}
		if c.attempts.Add(1)%7 == 0 {
			return errChangedItsMind
		}
		return nil
	})
	c.waiting.Add(-1)
	switch {
	case errors.Is(err, errChangedItsMind):
		c.acknowledge(next) // what it has read is durable too
	case err == nil:
		c.acknowledge(next + 1)
	default:
		return err
	}
	return nil
}

// gather holds up a flush until every goroutine waits for one, so that groups form on any disk.
func (c *crowd) gather(call disk.Call) {
	for call.Data == nil && c.waiting.Load() < c.working.Load() {
		time.Sleep(100 * time.Microsecond)
	}
}

// lastRecord returns the number of a file's last commit record. A group has one record.
func lastRecord(file []byte) int {
	const numberAt = 64
	return int(max(order.Uint64(file[numberAt:]), order.Uint64(file[pageSize+numberAt:])))
}
