package generate

import (
	"math"
	"math/bits"
)

// rng draws the random numbers of one node. It uses only arithmetic that IEEE 754
// fixes to the last bit, so that every machine draws the same.
type rng struct{ state uint64 }

// mix is the finaliser of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

const goldenStep = 0x9e3779b97f4a7c15

func hash(seed uint64, stream int, i int64) uint64 {
	return mix(mix(mix(seed+goldenStep)+uint64(stream)) + uint64(i))
}

func (r *rng) reset(seed uint64, stream int, i int64) { r.state = hash(seed, stream, i) }

func (r *rng) next() uint64 {
	r.state += goldenStep
	return mix(r.state)
}

// unit returns a number in [0, 1).
func (r *rng) unit() float64 { return float64(r.next()>>11) / (1 << 53) }

// uniform returns a number in [0, limit).
func (r *rng) uniform(limit int64) int64 {
	n, _ := bits.Mul64(r.next(), uint64(limit))
	return int64(n)
}

// between returns a number from low to high, both included.
func (r *rng) between(low, high int64) int64 { return low + r.uniform(high-low+1) }

func (r *rng) oneIn(n int64) bool { return r.uniform(n) == 0 }

// skewedLow favours small numbers: the first hundredth gets a tenth of the draws.
func (r *rng) skewedLow(limit int64) int64 {
	u := r.unit()
	return int64(u * u * float64(limit))
}

// skewed is as skewed as skewedLow, but its frequent numbers are scattered, as hubs are in real data.
func (r *rng) skewed(limit int64) int64 { return scatter(r.skewedLow(limit), limit) }

// verySkewed is more skewed still: a thousandth gets a tenth of the draws.
func (r *rng) verySkewed(limit int64) int64 {
	u := r.unit()
	return scatter(int64(u*u*u*float64(limit)), limit)
}

// scatter permutes the numbers below limit.
func scatter(i, limit int64) int64 {
	const prime = 4294967291
	return int64(uint64(i) * prime % uint64(limit))
}

// degree returns a count with about this mean and a Pareto tail.
func (r *rng) degree(mean float64) int64 {
	const most = 5000
	return int64(min(most, mean/2/math.Sqrt(1-r.unit())+float64(r.unit())))
}

func (r *rng) choose(words []string) string { return words[r.uniform(int64(len(words)))] }
