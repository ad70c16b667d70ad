package store

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/page"
)

// A group is transactions that have ended, and become one commit of the file. Its first member
// leads it: that one waits for the group before, and then writes for all who have joined meanwhile.
//
// Until then a group is only edits in memory. So the pager sees one commit at a time, each on top
// of a durable one, and a page that several members have changed is written once.
type group struct {
	edits []page.Edits // of each member, in order
	meta  *meta        // as the last member left it
	// sealed says that the leader has begun to write, so nobody may join.
	sealed bool

	done chan struct{} // closed once it is visible, or has failed
	err  error
}

// commitQueue is the groups that are not yet durable, oldest first. Each rests on those before it.
type commitQueue struct {
	sync.Mutex // also guards the groups until they are done, and changes of DB.latest
	groups     []*group
	unwritable error // why there can be no more commits
}

// last returns nil if all is durable.
func (q *commitQueue) last() *group {
	if len(q.groups) == 0 {
		return nil
	}
	return q.groups[len(q.groups)-1]
}

// failure returns why a group, which may be nil, has failed, if it has by now.
func (g *group) failure() error {
	if g == nil || !g.isDone() || g.err == nil {
		return nil
	}
	return fmt.Errorf("the transaction followed one that could not be committed: %w", g.err)
}

func (g *group) isDone() bool {
	select {
	case <-g.done:
		return true
	default:
		return false
	}
}

// await is for a transaction that has read what the group wrote. It returns nil once that is durable.
func (g *group) await(ctx context.Context) error {
	if g != nil && !g.isDone() {
		select {
		case <-g.done:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return g.failure()
}

// A membership is a transaction's place in a group.
type membership struct {
	*group
	leads bool
	after *group      // the one that a leader waits for, or nil
	batch *page.Batch // the whole group's changes to the latest snapshot, if the leader has them at hand
}

// enqueue adds the edits of a draft to the open group. From here on they cannot be taken back.
// A draft that is all there is to write goes with the membership. Any other is left for the next writer.
func (db *DB) enqueue(d *draft, m *meta) (membership, error) {
	edits, q := d.batch.TakeEdits(), &db.queue
	q.Lock()
	defer q.Unlock()
	if err := d.restsOn.failure(); err != nil {
		d.batch = nil
		return membership{}, err
	}
	t := membership{group: q.last()}
	if t.group == nil || t.sealed {
		t = membership{group: &group{done: make(chan struct{})}, leads: true, after: t.group}
		q.groups = append(q.groups, t.group)
	}
	t.edits, t.meta, d.restsOn = append(t.edits, edits), m, t.group
	if t.leads && t.after == nil && d.base == db.latest.Load() {
		t.sealed, t.batch, d.batch = true, d.batch, nil
	}
	return t, nil
}

// awaitDurable returns once the member's group is durable and visible, or has failed.
func (db *DB) awaitDurable(t membership) error {
	if !t.leads {
		<-t.done
		return t.err
	}
	if t.after.await(context.Background()) != nil {
		<-t.done
		return t.err
	}
	db.queue.Lock()
	t.sealed = true
	db.queue.Unlock()
	var next *snapshot
	err := (&Tx{blocks: new(block.Tx)}).Guard(func() (err error) {
		next, err = db.write(t.group, t.batch)
		return err
	})
	if err != nil {
		db.failQueue(err)
	} else {
		db.publish(t.group, next)
	}
	return err
}

// write makes a sealed group durable. Its batch may be nil.
func (db *DB) write(g *group, batch *page.Batch) (_ *snapshot, err error) {
	if batch == nil {
		if batch, err = db.latest.Load().redo(g.edits...); err != nil {
			return nil, err
		}
	}
	pages, err := db.pager.Commit(batch)
	if err != nil {
		return nil, explainDamage(err)
	}
	return &snapshot{Snapshot: pages, meta: g.meta}, nil
}

// publish is the one place where commits become visible. It is called for one group at a time,
// in the order of the commits, after they are durable and before any of them returns.
func (db *DB) publish(g *group, next *snapshot) {
	q := &db.queue
	q.Lock()
	defer q.Unlock()
	db.latest.Swap(next).Release()
	q.groups, g.edits = slices.Delete(q.groups, 0, 1), nil
	close(g.done)
}

// failQueue fails the group that was being written, and with it the one that rests on it.
func (db *DB) failQueue(err error) {
	q := &db.queue
	q.Lock()
	defer q.Unlock()
	q.unwritable = db.pager.Unwritable()
	for _, g := range q.groups {
		g.err, g.edits = err, nil
		close(g.done)
		if g == q.groups[0] {
			err = g.failure()
		}
	}
	q.groups = nil
}
