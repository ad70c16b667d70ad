package ingest

import (
	"context"
	"errors"
	"io"
	"runtime"
)

// maxInFlight bounds the memory that waiting work takes on a machine with many cores.
const maxInFlight = 16

// InOrder runs work on all cores for each item that next returns, until that
// returns [io.EOF], and gives the results to use in the order of the items.
//
// Both next and use run on the caller's goroutine, and no work outlives the call.
// A result starts as a zero Result or as one that use has finished with.
func InOrder[Item, Result any](ctx context.Context, next func() (Item, error), work func(Item, *Result), use func(*Result) error) error {
	var pending []chan *Result
	defer func() {
		for _, done := range pending {
			<-done
		}
	}()
	window := min(2*runtime.GOMAXPROCS(0), maxInFlight)
	var spare *Result
	var end error
	for {
		for end == nil && len(pending) < window {
			var item Item
			if item, end = next(); end != nil {
				break
			}
			result, done := spare, make(chan *Result, 1)
			if spare = nil; result == nil {
				result = new(Result)
			}
			pending = append(pending, done)
			go func() {
				work(item, result)
				done <- result
			}()
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if len(pending) == 0 {
			break
		}
		spare, pending = <-pending[0], pending[1:]
		if err := use(spare); err != nil {
			return err
		}
	}
	if errors.Is(end, io.EOF) {
		return nil
	}
	return end
}
