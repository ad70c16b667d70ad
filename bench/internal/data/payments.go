package data

import (
	"math/rand/v2"
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// Payments returns a graph of about so many edges, which have properties. A few accounts are paid far more often than the rest.
//
//	(:Account {region})-[:PAID {amount, channel, day}]->(:Account)
func Payments(edges int64, seed uint64) Graph {
	const meanPayments, mostCents, days = 10, 1_000_000, 3650
	accounts := max(2*meanPayments, edges/meanPayments)
	regions, channels := []string{"north", "east", "south", "west", "islands", "abroad"}, []string{"card", "cash", "cheque", "transfer"}
	nodes := func(yield func(schema.NodeRecord) bool) {
		random, labels := rand.New(rand.NewPCG(seed, 0)), []string{"Account"}
		for n := range accounts {
			region := schema.Fields{{Name: "region", Value: schema.StringValue(regions[random.IntN(len(regions))])}}
			if !yield(schema.NodeRecord{Key: key("a", n), Labels: labels, Properties: region}) {
				return
			}
		}
	}
	return Graph{Nodes: nodes, Edges: func(yield func(schema.EdgeRecord) bool) {
		random := rand.New(rand.NewPCG(seed, 1))
		var payees []int64
		for n := range accounts {
			payees = payees[:0]
			for range random.IntN(2*meanPayments + 1) {
				payees = append(payees, int64(float64(accounts)*random.Float64()*random.Float64()*random.Float64()))
			}
			slices.Sort(payees)
			for _, payee := range slices.Compact(payees) {
				if !yield(schema.EdgeRecord{Source: key("a", n), Type: "PAID", Target: key("a", payee), Properties: schema.Fields{
					{Name: "amount", Value: schema.IntValue(1 + random.Int64N(mostCents))},
					{Name: "channel", Value: schema.StringValue(channels[random.IntN(len(channels))])},
					{Name: "day", Value: schema.IntValue(random.Int64N(days))},
				}}) {
					return
				}
			}
		}
	}}
}
