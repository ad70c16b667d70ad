package views

import (
	"context"
	"errors"
	"os"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// CreateWithin builds a view, and returns it with the bytes that it takes. The view is nil if
// it would take more than most, or if finding its matches reaches a work limit.
func CreateWithin(ctx context.Context, tx *store.Tx, d Definition, most int64) (_ *View, bytes int64, err error) {
	var run source.Run
	run.Begin(ctx, tx, source.Limits{Reads: trialReads(tx)}, nil)
	x, err := computeIn(&run, d.Pattern)
	if errors.Is(err, schema.ErrRefused) {
		return nil, 0, context.Cause(ctx)
	}
	if err != nil {
		return nil, 0, err
	}
	if bytes = x.bytes() + int64(len(lower.Text(d.Pattern))); bytes > most {
		return nil, 0, nil
	}
	v := &View{Definition: d}
	if v.id, err = tx.Reserve(); err != nil {
		return nil, 0, err
	}
	v.store(tx, x)
	return v, bytes, tx.Err()
}

// trialReads allows many passes over the graph. With its conditions loosened, a cyclic pattern
// can take far longer than any query that it came from.
func trialReads(tx *store.Tx) int64 {
	const passes, least = 100, 1 << 20
	return least + passes*tx.GraphSize()
}

// bytes estimates the room that x takes in the file, erring on the high side. A pair is stored
// from both ends, and each list has a header.
func (x *extension) bytes() (total int64) {
	const ofSet, ofMember, ofEntry, ofList = 160, 2, 4, 6
	inSets := 0
	for _, sets := range x.sets {
		for _, set := range sets {
			inSets += ofSet + ofMember*set.Len()
		}
	}
	for _, byLink := range x.pairs {
		for _, pairs := range byLink {
			if len(pairs) == 0 {
				continue
			}
			lefts, rights := 0, make([]uint32, len(pairs))
			for i, pair := range pairs {
				lefts, rights[i] = lefts+boolToInt(i == 0 || pair.Owner() != pairs[i-1].Owner()), pair.ID()
			}
			total += bucketBytes(ofEntry*len(pairs)+ofList*lefts) + bucketBytes(ofEntry*len(pairs)+ofList*len(match.SortIDs(rights)))
		}
	}
	return total + bucketBytes(inSets)
}

// bucketBytes follows the file format: a small bucket lies in its parent's page, and any other has pages of its own.
func bucketBytes(content int) int64 {
	const overhead = 160
	page := os.Getpagesize()
	if content += overhead; content <= page/4 {
		return int64(2 * content) // the parent's pages are half full
	}
	pages := (content + content/4 + page - 1) / page // blocks keep some slack
	return int64(page * (pages + boolToInt(pages > 1)))
}
