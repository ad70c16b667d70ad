package price

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// linkOf returns the lists with their exact histogram, and counts what is read of them.
func linkOf(lists [][]uint32, read *int) Link {
	lengths, back := make([]float64, len(lists)), make([]float64, len(lists))
	for v, list := range lists {
		lengths[v] = float64(len(list))
		for _, w := range list {
			back[w]++
		}
	}
	top := func(lengths []float64) func(float64) float64 {
		slices.Sort(lengths)
		return func(k float64) (sum float64) {
			for _, length := range lengths[len(lengths)-min(int(k), len(lengths)):] {
				sum += length
			}
			return sum
		}
	}
	return Link{
		Targets: float64(len(lists)), Top: top(lengths), TopBack: top(back),
		Len:  func(v uint32) int { *read++; return len(lists[v]) },
		List: func(v uint32) []uint32 { *read += len(lists[v]); return lists[v] },
	}
}

func TestExpansionsCoverTheWalksAndKeepToTheAllowance(t *testing.T) {
	const nodes, plenty = 30, 10_000
	for seed := range uint64(100) {
		random, lists := rand.New(rand.NewPCG(seed, 0)), make([][]uint32, nodes)
		for v := range lists {
			for _, w := range random.Perm(nodes)[:2+random.IntN(1+random.IntN(nodes-2))] {
				lists[v] = append(lists[v], uint32(w))
			}
		}
		for _, allowance := range []int{0, 10, 100, plenty} {
			read := 0
			survey, arc := &Survey{Left: float64(allowance)}, Arc{Links: []Link{linkOf(lists, &read)}}
			spread, walks := Listed([]uint32{0}, 1), [nodes]float64{1}
			for range 4 {
				var longer [nodes]float64
				var all float64
				for v, list := range lists {
					for _, w := range list {
						longer[w], all = longer[w]+walks[v], all+walks[v]
					}
				}
				x := survey.Expand(spread, arc)
				require.GreaterOrEqual(t, x.Edges, all)
				require.GreaterOrEqual(t, x.To.Most, slices.Max(longer[:]))
				require.True(t, allowance < plenty || x.Edges == all, "it is exact if it may read enough")
				spread, walks = x.To, longer
			}
			require.LessOrEqual(t, read, allowance)
		}
	}
}
