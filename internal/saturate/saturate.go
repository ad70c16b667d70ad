// Package saturate is arithmetic for bounds, which are products and overflow easily.
package saturate

import (
	"math"
	"math/bits"
)

// Max stands for every number that is no less than it. It fits an int64.
const Max = math.MaxInt64

// Add returns a+b, or Max.
func Add(a, b uint64) uint64 { return min(min(a, Max)+min(b, Max), Max) }

// Mul returns a×b, or Max.
func Mul(a, b uint64) uint64 {
	if high, low := bits.Mul64(a, b); high == 0 {
		return min(low, Max)
	}
	return Max
}
