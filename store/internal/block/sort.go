package block

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
)

const digitBits = 11

// SortPairs sorts pairs in place, in linear time. A large sort takes all cores.
func SortPairs(pairs []Pair) { sortPairs(pairs, func(int) bool { return false }) }

// SortPairs is the function [SortPairs], but gives up between two passes if tx has failed.
func (tx *Tx) SortPairs(pairs []Pair) { sortPairs(pairs, tx.Stop) }

func sortPairs(pairs []Pair, stop func(units int) bool) {
	const smallSort, pairsPerCore = 512, 1 << 17
	if len(pairs) < smallSort {
		slices.Sort(pairs)
		return
	}
	if slices.IsSorted(pairs) {
		return
	}
	var varying Pair
	for _, p := range pairs {
		varying |= p ^ pairs[0]
	}
	if slices.IsSortedFunc(pairs, func(a, b Pair) int { return cmp.Compare(a.ID(), b.ID()) }) {
		varying &^= lastID // as after reversing sorted pairs; the passes are stable
	}
	from, to := pairs, make([]Pair, len(pairs))
	starts := make([][1 << digitBits]int, min(runtime.GOMAXPROCS(0), 1+len(pairs)/pairsPerCore))
	for shift := 0; varying>>shift != 0 && !stop(len(pairs)); shift += digitBits {
		for varying>>shift&1 == 0 {
			shift++
		}
		distribute(to, from, starts, uint(shift))
		from, to = to, from
	}
	copy(pairs, from)
}

// distribute copies pairs in the order of one digit, keeping that of equals. Each of starts serves one goroutine.
func distribute(to, from []Pair, starts [][1 << digitBits]int, shift uint) {
	eachPart := func(work func(part []Pair, starts *[1 << digitBits]int)) {
		var others sync.WaitGroup
		size := len(from) / len(starts)
		for i := range len(starts) - 1 {
			others.Go(func() { work(from[i*size:][:size], &starts[i]) })
		}
		work(from[(len(starts)-1)*size:], &starts[len(starts)-1])
		others.Wait()
	}
	clear(starts)
	eachPart(func(part []Pair, starts *[1 << digitBits]int) {
		for _, p := range part {
			starts[p>>(shift%64)%(1<<digitBits)]++
		}
	})
	sum := 0
	for digit := range 1 << digitBits {
		for i := range starts {
			starts[i][digit], sum = sum, sum+starts[i][digit]
		}
	}
	eachPart(func(part []Pair, starts *[1 << digitBits]int) {
		for _, p := range part {
			digit := p >> (shift % 64) % (1 << digitBits)
			to[starts[digit]] = p
			starts[digit]++
		}
	})
}
