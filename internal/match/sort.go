package match

import (
	"math/bits"
	"slices"
)

// SortIDs sorts ids in place, and drops repeats.
func SortIDs(ids []uint32) []uint32 {
	const few, onStack = 8, 512
	switch {
	case len(ids) <= few:
		slices.Sort(ids)
		return slices.Compact(ids)
	case len(ids) < onStack:
		var spare [onStack]uint32
		return slices.Compact(sortRuns(ids, spare[:len(ids)]))
	case int(slices.Max(ids)/64) > len(ids): // a bit for each id would be mostly empty words
		return slices.Compact(sortRuns(ids, make([]uint32, len(ids))))
	}
	var b Builder
	b.AddUnsorted(ids)
	sorted, _ := b.Set().Scan(ids[:0], 0, len(ids))
	return sorted
}

// sortRuns sorts ids, which are mostly a few sorted lists end to end, by merging those in pairs.
func sortRuns(ids, spare []uint32) []uint32 {
	const manyRuns, manyIDs = 8, 192
	var buf [64]int
	ends := buf[:0]
	for i := range ids {
		if i+1 == len(ids) || ids[i+1] < ids[i] {
			if ends = append(ends, i+1); len(ends) > manyRuns && len(ids) > manyIDs {
				return sortDigits(ids, spare)
			}
		}
	}
	from, to := ids, spare
	for ; len(ends) > 1; from, to, ends = to, from, ends[:(len(ends)+1)/2] {
		for i, start := 0, 0; i < len(ends); i += 2 {
			middle, end := ends[i], ends[min(i+1, len(ends)-1)]
			merge(to[start:end], from[start:middle], from[middle:end])
			ends[i/2], start = end, end
		}
	}
	copy(ids, from)
	return ids
}

// sortDigits sorts ids by their distance from the least, a byte at a time.
func sortDigits(ids, spare []uint32) []uint32 {
	from, to, least := ids, spare, slices.Min(ids)
	for shift, width := 0, bits.Len32(slices.Max(ids)-least); shift < width; shift, from, to = shift+8, to, from {
		var starts [256]uint32
		for _, id := range from {
			starts[uint8((id-least)>>(shift%32))]++
		}
		var sum uint32
		for digit, n := range starts {
			starts[digit], sum = sum, sum+n
		}
		for _, id := range from {
			next := &starts[uint8((id-least)>>(shift%32))]
			to[*next] = id
			*next++
		}
	}
	copy(ids, from)
	return ids
}
