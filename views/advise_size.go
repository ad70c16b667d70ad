package views

import (
	"context"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/store"
)

// CreateWithin builds a view if it would take at most so many bytes. It returns the view, or
// else nil, and how many bytes it takes.
func CreateWithin(ctx context.Context, tx *store.Tx, d Definition, most int64) (_ *View, bytes int64, err error) {
	x, err := compute(ctx, tx, d.Pattern)
	if err != nil {
		return nil, 0, err
	}
	if bytes = x.bytes() + int64(len(d.String())); bytes > most {
		return nil, bytes, nil
	}
	v := &View{Definition: d}
	if v.id, err = tx.Reserve(); err != nil {
		return nil, 0, err
	}
	v.store(tx, x)
	return v, bytes, tx.Err()
}

// bytes estimates the room that x takes in the file, erring on the high side. A pair is stored
// from both ends, and each list has a header.
func (x *extension) bytes() (total int64) {
	const ofMember, ofEntry, ofList, ofSpace = 2, 4, 6, 512
	for _, sets := range x.sets {
		for _, set := range sets {
			total += ofSpace + ofMember*int64(set.Len())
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
			total += int64(2*ofSpace + 2*ofEntry*len(pairs) + ofList*(lefts+len(match.SortIDs(rights))))
		}
	}
	return total + total/4 // pages are not full
}
