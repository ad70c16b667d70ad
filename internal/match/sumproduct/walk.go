package sumproduct

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
)

// walker sums a bag, on one goroutine, by a multiway join of its tries.
type walker[N number] struct {
	meter  *match.Meter
	levels []level[N]
	// The tuples of the result are complete at the level emits, which is -1 if it is a single count.
	emits int
	out   *rows[N]
	room  int64 // for out, in bytes
	// left is the work that it may still do. It is negative once it has given up.
	left     int64
	from, to uint32 // the codes of the first level that are its share
}

// level binds one node.
type level[N number] struct {
	cursors []*cursor[N]
	shift   int // of its code in a key of the result, or -1
	code    uint32

	// Of nodes that can change places, each is bound to no more than the one before: its twin. The last then counts
	// for all their orders, which are the factorial of their number over those of the runs of equal codes.
	twin              *level[N]
	last              bool
	rank, run, orders uint64

	positions []uint32
	weights   []N
}

// cursor is where a level of a trie stands.
type cursor[N number] struct {
	keys, starts []uint32
	values       []N
	below        *cursor[N]
	from, to     uint32 // the keys under the nodes bound so far
	size         uint32

	// index has one more than the position of each key in the range that starts at indexed. Whatever else it holds lies outside that range.
	index   []uint32
	indexed uint32
	probes  uint32 // the searches in this range so far
}

const nowhere = ^uint32(0)

func newWalker[N number](b *bag[N], order []int, meter *match.Meter) *walker[N] {
	w := &walker[N]{meter: meter, levels: make([]level[N], len(order)), emits: -1}
	var sizes []uint32
	for _, u := range b.kept {
		sizes = append(sizes, b.sizes[u])
	}
	w.out = newRows[N](sizes, b.tuples)
	for depth, u := range order {
		l := &w.levels[depth]
		l.shift, l.rank, l.run, l.orders = -1, 1, 1, 1
		if column := slices.Index(b.kept, u); column >= 0 {
			l.shift, w.emits = w.out.shifts[column], depth
		}
		for before := depth - 1; before >= 0 && l.twin == nil; before-- {
			if twin := &w.levels[before]; b.interchangeable(u, order[before]) {
				l.twin, l.rank, l.last, twin.last = twin, twin.rank+1, true, false
			}
		}
	}
	for _, a := range b.atoms {
		w.addCursors(a, order)
	}
	for _, l := range w.levels { // a first level rules out the least, so it is tested last
		slices.SortStableFunc(l.cursors, func(a, b *cursor[N]) int { return min(1, len(a.index)) - min(1, len(b.index)) })
	}
	return w
}

func (w *walker[N]) addCursors(a atom[N], order []int) {
	columns := a.columnsIn(order)
	t := a.find(columns)
	cursors := make([]cursor[N], len(columns))
	for i, column := range columns {
		c, l := &cursors[i], &w.levels[slices.Index(order, a.nodes[column])]
		c.keys, c.size, c.indexed, l.cursors = t.keys[i], a.sizes[column], nowhere, append(l.cursors, c)
		if i+1 < len(columns) {
			c.starts, c.below = t.starts[i], &cursors[i+1]
		} else {
			c.values = t.values
		}
	}
	cursors[0].to, cursors[0].index, cursors[0].indexed = uint32(len(t.keys[0])), t.index, 0
}

// sum returns the count of the levels from depth on. Down to emits it instead adds to out, given the key and the weight so far.
func (w *walker[N]) sum(depth int, key uint64, weight N) (total N) {
	l := &w.levels[depth]
	driver, from, to := w.open(l, depth)
	if from == to {
		return 0
	}
	isLast := depth == len(w.levels)-1
	if isLast && depth > w.emits && len(l.cursors) == 1 && driver.values == nil && l.twin == nil {
		w.stop(1)
		return N(to - from)
	}
	positions := l.intersect(driver, from, to)
	if w.stop(int(to-from)) || len(positions) == 0 {
		return 0
	}
	weights := l.weigh(driver, positions)
	switch {
	case isLast && depth > w.emits:
		for _, n := range weights {
			total += n
		}
		return total
	case isLast:
		for i, position := range positions {
			w.out.add(key|uint64(driver.keys[position])<<(l.shift%64), weight*weights[i])
		}
		w.mergeIfDue()
		return 0
	}
	for i, position := range positions {
		l.bind(driver, position)
		longer := key
		if l.shift >= 0 {
			longer |= uint64(l.code) << l.shift
		}
		if depth < w.emits {
			w.sum(depth+1, longer, weight*weights[i])
		} else if n := weights[i] * w.sum(depth+1, 0, 1); depth > w.emits {
			total += n
		} else if n != 0 {
			w.out.add(longer, weight*n)
			w.mergeIfDue()
		}
		if w.stop(1) {
			break
		}
	}
	return total
}

func (w *walker[N]) stop(steps int) bool {
	w.left -= int64(steps)
	return w.meter.Step(steps) || w.left < 0
}

func (w *walker[N]) mergeIfDue() {
	if len(w.out.keys) >= w.out.due || w.out.bytes() > w.room {
		if w.out.merge(); 2*w.out.bytes() > w.room {
			w.left, w.room = -1, -1
		}
	}
}

// open chooses the cursor whose keys are tested against the others, and returns the range of those to try.
func (w *walker[N]) open(l *level[N], depth int) (driver *cursor[N], from, to uint32) {
	least := ^uint64(0)
	for _, c := range l.cursors {
		cost := uint64(c.to - c.from)
		if c.indexed == c.from || c.probes > 0 { // it is quick to test, or will be
			cost *= searchCost
		}
		if cost < least {
			driver, least = c, cost
		}
	}
	from, to = driver.from, driver.to
	if depth == 0 {
		return driver, uint32(match.LowerBound(driver.keys, w.from)), uint32(match.LowerBound(driver.keys, w.to))
	}
	if l.twin != nil {
		to = from + uint32(match.LowerBound(driver.keys[from:to], l.twin.code+1))
	}
	return driver, from, to
}

// searchCost is how many keys can be indexed in the time that a search for one takes.
const searchCost = 8

// intersect returns the positions in [from, to) of the driver's keys that all the cursors have.
func (l *level[N]) intersect(driver *cursor[N], from, to uint32) []uint32 {
	positions, filled := match.Buffer(&l.positions, int(to-from)), false
	for _, c := range l.cursors {
		if c == driver || c.indexed == c.from && c.to-c.from == c.size || len(positions) == 0 {
			continue
		}
		c.prepare(len(positions))
		if !filled && c.indexed == c.from {
			positions, filled = c.keepRange(positions, driver.keys[from:to], from), true
			continue
		}
		if !filled {
			filled = fill(positions, from)
		}
		positions = c.keep(positions, driver.keys)
	}
	if !filled {
		fill(positions, from)
	}
	return positions
}

func fill(positions []uint32, from uint32) bool {
	for i := range positions {
		positions[i] = from + uint32(i)
	}
	return true
}

// prepare indexes the cursor's range, once searching it would have cost as much.
func (c *cursor[N]) prepare(probes int) {
	if c.indexed == c.from {
		return
	}
	if c.probes += uint32(probes); uint64(c.probes)*searchCost < uint64(c.to-c.from) {
		return
	}
	if c.index == nil {
		c.index = make([]uint32, c.size)
	}
	index, first := c.index, c.from+1
	for i, key := range c.keys[c.from:c.to] {
		index[key] = first + uint32(i)
	}
	c.indexed = c.from
}

// keepRange is keep for all of keys, which start at a position, with an index.
func (c *cursor[N]) keepRange(positions, keys []uint32, position uint32) []uint32 {
	n, index, first, length := 0, c.index, c.from+1, uint64(c.to-c.from)
	for i, key := range keys {
		positions[n] = position + uint32(i)
		n += int((uint64(index[key]-first) - length) >> 63)
	}
	return positions[:n]
}

// keep returns the positions of those of keys that the cursor has.
func (c *cursor[N]) keep(positions, keys []uint32) []uint32 {
	n := 0
	for _, position := range positions {
		positions[n] = position
		n += int((uint64(c.find(keys[position])-c.from) - uint64(c.to-c.from)) >> 63)
	}
	return positions[:n]
}

// find returns the position of a key, or one outside the range.
func (c *cursor[N]) find(key uint32) uint32 {
	if c.indexed == c.from {
		return c.index[key] - 1
	}
	return c.search(key)
}

func (c *cursor[N]) search(key uint32) uint32 {
	if position := c.from + uint32(match.LowerBound(c.keys[c.from:c.to], key)); position < c.to && c.keys[position] == key {
		return position
	}
	return nowhere
}

// weigh returns, for each position, the product of the factors that the level completes.
func (l *level[N]) weigh(driver *cursor[N], positions []uint32) []N {
	l.weights = slices.Grow(l.weights[:0], len(positions))
	weights, orders := l.weights[:len(positions)], uint64(1)
	if l.last {
		orders = l.twin.orders * l.rank
	}
	for i, n := 0, N(orders); i < len(weights); i++ {
		weights[i] = n
	}
	if end := len(positions) - 1; l.last && driver.keys[positions[end]] == l.twin.code {
		weights[end] = N(orders / (l.twin.run + 1))
	}
	for _, c := range l.cursors {
		switch {
		case c.values == nil:
		case c == driver:
			for i, position := range positions {
				weights[i] *= c.values[position]
			}
		default:
			for i, position := range positions {
				weights[i] *= c.values[c.find(driver.keys[position])]
			}
		}
	}
	return weights
}

// bind moves the cursors below the level to the keys under one of the driver's.
func (l *level[N]) bind(driver *cursor[N], position uint32) {
	if l.code = driver.keys[position]; l.twin != nil {
		if l.run = 1; l.code == l.twin.code {
			l.run += l.twin.run
		}
		l.orders = l.twin.orders * l.rank / l.run
	}
	for _, c := range l.cursors {
		if c.below == nil {
			continue
		}
		at := position
		if c != driver {
			at = c.find(l.code)
		}
		c.below.from, c.below.to, c.below.probes = c.starts[at], c.starts[at+1], 0
	}
}
