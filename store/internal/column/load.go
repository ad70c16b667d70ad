package column

import (
	"sync"

	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// Records is where segments are read from. A scan visits, in order, the elements from one node id to another that
// have a property. It reports false if it was stopped, or met records too large to be worth it.
type Records interface {
	ScanNodes(property, first, last uint32, visit func(id uint32, v schema.Value) bool) bool
	ScanEdges(edgeType, property, first, last uint32, visit func(e schema.EdgeID, v schema.Value) bool) bool
	// Err returns the damage that has been met.
	Err() error
}

const (
	// valuesPerMiss is how many values a scan loads in the time that a look-up finds one.
	valuesPerMiss = 8
	// batchWeight is how many misses one in a batch counts for, as more are then likely to follow.
	batchWeight = 8
)

// MissesToLoad is after how many misses a segment of nodes is loaded.
const MissesToLoad = segmentNodes / valuesPerMiss

// miss notes that some values of a segment were wanted, and returns it if that has made it worth loading.
// Unless it may wait, it leaves the loading to whoever has begun it.
func (r *Reader) miss(col *column, number uint32, misses int64, wait bool) *segment {
	if !r.Loads {
		return nil
	}
	place := r.Cache.openSlot(col, number)
	if place == nil || place.segment.Load() == nil && place.misses.Add(misses) < MissesToLoad {
		return nil
	}
	if wait {
		place.loading.Lock()
	} else if !place.loading.TryLock() {
		return nil
	}
	defer place.loading.Unlock()
	if s := place.segment.Load(); s != nil {
		return r.usable(s)
	}
	paid := place.misses.Load() * valuesPerMiss
	if paid < place.size {
		return nil
	}
	// The edges of a hub may be far more than have been paid for. Each try reads twice as many as the last.
	const credit = 32 * segmentNodes
	s, size := r.load(col, number, max(credit, 2*paid))
	if place.size = size; size == 0 {
		place.misses.Store(0)
	}
	return r.usable(s)
}

type scratch struct {
	values []schema.Value
	edges  []schema.EdgeID
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// load reads a segment and keeps it. It gives up, and says so by the size, if there are more values than most.
func (r *Reader) load(col *column, number uint32, most int64) (_ *segment, size int64) {
	r.Cache.mu.Lock()
	admitted := r.Cache.admits(col, number, r.Revision, 2*segmentNodes)
	r.Cache.mu.Unlock()
	if !admitted {
		return nil, 0
	}
	room, _ := scratches.Get().(*scratch)
	defer func() {
		clear(room.values) // they alias the file
		scratches.Put(room)
	}()
	s, dictionaryBytes := &segment{unfit: !r.scan(col, number, room, most)}, int64(0)
	switch {
	case int64(len(room.edges)) > most:
		return nil, most
	case r.Records.Err() != nil:
		return nil, 0
	case !s.unfit:
		if s.values.Codes, dictionaryBytes = col.coder.encode(room.values); s.values.Codes != nil {
			s.values.Form = vector.Coded
		} else {
			s.setPlain(room.values)
		}
		if col.owner != Nodes {
			s.setEdges(room.edges)
		}
	}
	if !r.Cache.keep(col, number, s, r.Revision, dictionaryBytes) {
		return nil, 0
	}
	return s, 0
}

func (r *Reader) scan(col *column, number uint32, room *scratch, most int64) bool {
	first, last := number<<segmentBits, number<<segmentBits|(segmentNodes-1)
	if room.edges = room.edges[:0]; col.owner == Nodes {
		values := vector.Resize(&room.values, segmentNodes)
		return r.Records.ScanNodes(col.property, first, last, func(id uint32, v schema.Value) bool {
			values[id-first] = v
			return vector.IsSmall(v)
		})
	}
	room.values = room.values[:0]
	return r.Records.ScanEdges(uint32(col.owner-1), col.property, first, last, func(e schema.EdgeID, v schema.Value) bool {
		room.values, room.edges = append(room.values, v), append(room.edges, e)
		return vector.IsSmall(v) && int64(len(room.edges)) <= most
	})
}
