package match

import (
	"iter"
	"slices"
)

// Searches, intersections and unions of sorted lists of ids.

// LowerBound returns the position of the first of ids that is no less than id.
func LowerBound(ids []uint32, id uint32) int {
	i, n := 0, len(ids)
	for ; n > 1; n -= n / 2 {
		// Arithmetic, because a branch here is mispredicted every other time.
		i += n / 2 & int((int64(ids[i+n/2-1])-int64(id))>>63)
	}
	if n == 1 && ids[i] < id {
		i++
	}
	return i
}

// Contains reports whether sorted ids hold id.
func Contains(ids []uint32, id uint32) bool {
	i := LowerBound(ids, id)
	return i < len(ids) && ids[i] == id
}

// Chunk returns at most limit of sorted ids, from the id from on, and the next of them or [End].
func Chunk(ids []uint32, from uint32, limit int) (chunk []uint32, next uint32) {
	if from > 0 {
		ids = ids[LowerBound(ids, from):]
	}
	if len(ids) <= limit {
		return ids, End
	}
	return ids[:limit:limit], ids[limit]
}

// gallop is LowerBound for an id that is likely to be near the front.
func gallop(ids []uint32, id uint32) int {
	from, step := 0, 8
	for ; from+step < len(ids) && ids[from+step] < id; step *= 2 {
		from += step
	}
	return from + LowerBound(ids[from:min(len(ids), from+step+1)], id)
}

// GallopRatio is how much longer a list must be for skipping through it to beat merging.
const GallopRatio = 8

// Intersect returns the ids that both sorted lists hold, in *buf, which may be where a is.
func Intersect(buf *[]uint32, a, b []uint32) []uint32 {
	out, n := Buffer(buf, min(len(a), len(b))), 0
	if len(a) > GallopRatio*len(b) {
		a, b = b, a
	}
	if len(b) > GallopRatio*len(a) {
		for _, id := range a {
			if b = b[gallop(b, id):]; len(b) > 0 && b[0] == id {
				out[n], n = id, n+1
			}
		}
		return out[:n]
	}
	for i, j := 0, 0; i < len(a) && j < len(b); {
		difference := int64(a[i]) - int64(b[j])
		if difference == 0 {
			out[n], n = a[i], n+1
		}
		i += int(uint64(difference-1) >> 63)
		j += int(uint64(-difference-1) >> 63)
	}
	return out[:n]
}

// Subtract returns the ids of a that b lacks, in *buf, which may be where a is.
func Subtract(buf *[]uint32, a, b []uint32) []uint32 {
	out, n := Buffer(buf, len(a)), 0
	if len(b) > GallopRatio*len(a) {
		for _, id := range a {
			if b = b[gallop(b, id):]; len(b) == 0 || b[0] != id {
				out[n], n = id, n+1
			}
		}
		return out[:n]
	}
	i := 0
	for j := 0; i < len(a) && j < len(b); {
		difference := int64(a[i]) - int64(b[j])
		out[n] = a[i]
		n += int(uint64(difference) >> 63)
		i += int(uint64(difference-1) >> 63)
		j += int(uint64(-difference-1) >> 63)
	}
	return append(out[:n], a[i:]...)
}

// Unite returns the ids of either sorted list, in *buf, which is where neither is.
func Unite(buf *[]uint32, a, b []uint32) []uint32 {
	all := Buffer(buf, len(a)+len(b))
	if len(a) > 0 && len(b) > 0 && b[0] < a[0] {
		a, b = b, a
	}
	if len(a) == 0 || len(b) == 0 || a[len(a)-1] < b[0] {
		return append(append(all[:0], a...), b...)
	}
	merge(all, a, b)
	return slices.Compact(all)
}

func merge(dst, a, b []uint32) {
	i, j := 0, 0
	for i < len(a) && j < len(b) {
		x, y := a[i], b[j]
		fromB := int((uint64(y) - uint64(x)) >> 63)
		dst[i+j] = x + (y-x)*uint32(fromB)
		i, j = i+1-fromB, j+fromB
	}
	copy(dst[i+j:], a[i:])
	copy(dst[len(a)+j:], b[j:])
}

// AppendRuns appends at most limit ids of some ranges [start, end). It returns the next id, or [End].
func AppendRuns(dst []uint32, runs iter.Seq2[uint32, uint32], limit int) (ids []uint32, next uint32) {
	for start, end := range runs {
		for ; start < end; start, limit = start+1, limit-1 {
			if limit == 0 {
				return dst, start
			}
			dst = append(dst, start)
		}
	}
	return dst, End
}
