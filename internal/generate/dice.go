package generate

import (
	"math"
	"math/bits"
)

// dice draws the random numbers of one node. It uses only arithmetic that IEEE 754
// fixes to the last bit, so that every machine draws the same.
type dice struct{ state uint64 }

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

func (d *dice) reset(seed uint64, stream int, i int64) { d.state = hash(seed, stream, i) }

func (d *dice) next() uint64 {
	d.state += goldenStep
	return mix(d.state)
}

// unit returns a number in [0, 1).
func (d *dice) unit() float64 { return float64(d.next()>>11) / (1 << 53) }

// uniform returns a number in [0, limit).
func (d *dice) uniform(limit int64) int64 {
	n, _ := bits.Mul64(d.next(), uint64(limit))
	return int64(n)
}

// between returns a number from low to high, both included.
func (d *dice) between(low, high int64) int64 { return low + d.uniform(high-low+1) }

func (d *dice) oneIn(n int64) bool { return d.uniform(n) == 0 }

// early favours small numbers: the first hundredth gets a tenth of the draws.
func (d *dice) early(limit int64) int64 {
	u := d.unit()
	return int64(u * u * float64(limit))
}

// popular is as skewed as early, but its favourites are scattered, as hubs are in real data.
func (d *dice) popular(limit int64) int64 { return scatter(d.early(limit), limit) }

// famous is more skewed still: a thousandth gets a tenth of the draws.
func (d *dice) famous(limit int64) int64 {
	u := d.unit()
	return scatter(int64(u*u*u*float64(limit)), limit)
}

// scatter permutes the numbers below limit.
func scatter(i, limit int64) int64 {
	const prime = 4294967291
	return int64(uint64(i) * prime % uint64(limit))
}

// degree returns a count with about this mean and a Pareto tail.
func (d *dice) degree(mean float64) int64 {
	const most = 5000
	return int64(min(most, mean/2/math.Sqrt(1-d.unit())+float64(d.unit())))
}

func (d *dice) choose(words []string) string { return words[d.uniform(int64(len(words)))] }
