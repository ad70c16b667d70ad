package generate

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
)

var generators = map[string]func(int64, uint64) Graph{"films": Films, "social": Social, "lsqb": LSQB}

// held is a graph in memory.
type held struct {
	nodes   map[string]schema.NodeRecord
	out, in map[[2]string][]string // by key and type
	edges   int
}

// hold also checks what is true of every generated graph.
func hold(t *testing.T, g Graph) *held {
	h := &held{nodes: map[string]schema.NodeRecord{}, out: map[[2]string][]string{}, in: map[[2]string][]string{}}
	for n := range g.Nodes {
		_, repeated := h.nodes[n.Key]
		if repeated || !slices.IsSorted(n.Labels) || fmt.Sprint(n.Properties) != fmt.Sprint(schema.SortFields(slices.Clone(n.Properties))) {
			t.Fatalf("the node %v is repeated or out of order", n)
		}
		h.nodes[n.Key] = n
	}
	for e := range g.Edges {
		if h.nodes[e.Source].Key == "" || h.nodes[e.Target].Key == "" || e.Source == e.Target || h.has(e.Source, e.Type, e.Target) {
			t.Fatalf("the edge %v is dangling, a loop or parallel", e)
		}
		from, to := [2]string{e.Source, e.Type}, [2]string{e.Target, e.Type}
		h.out[from], h.in[to] = append(h.out[from], e.Target), append(h.in[to], e.Source)
		h.edges++
	}
	return h
}

func (h *held) has(source, edgeType, target string) bool {
	return slices.Contains(h.from(source, edgeType), target)
}

func (h *held) from(key, edgeType string) []string { return h.out[[2]string{key, edgeType}] }
func (h *held) to(key, edgeType string) []string   { return h.in[[2]string{key, edgeType}] }

func (h *held) labelled(label string, among []string) []string {
	if among == nil {
		among = slices.Sorted(maps.Keys(h.nodes))
	}
	return slices.DeleteFunc(slices.Clone(among), func(key string) bool { return !slices.Contains(h.nodes[key].Labels, label) })
}

func TestGraphsFollowFromSeedAndSize(t *testing.T) {
	for name, generator := range generators {
		t.Run(name, func(t *testing.T) {
			assert.Positive(t, hold(t, generator(0, 1)).edges)
			assert.InEpsilon(t, 100_000, hold(t, generator(100_000, 1)).edges, 0.06)
			edges := func(seed uint64) string { return fmt.Sprint(slices.Collect(generator(2000, seed).Edges)) }
			first := edges(1)
			assert.True(t, first == edges(1) && first != edges(2))
			for range generator(2000, 1).Edges {
				break // the runtime panics if the iterator goes on
			}
		})
	}
}

func TestFilmsKeepTheirConstraintsAndTheAwardAnswer(t *testing.T) {
	var answers [][]string
	for _, edges := range []int64{3000, 300_000} {
		h := hold(t, Films(edges, 7))
		assert.Len(t, h.labelled("Year", nil), 135)
		assert.Len(t, h.labelled("Award", nil), 24)
		assert.Len(t, h.labelled("Country", nil), 196)
		winners := map[[2]string]int{}
		var answer []string
		for _, movie := range h.labelled("Movie", nil) {
			cast, year := append([]string{}, h.from(movie, "CAST")...), h.from(movie, "RELEASED")[0]
			actors, actresses := h.labelled("Actor", cast), h.labelled("Actress", cast)
			require.LessOrEqual(t, max(len(actors), len(actresses)), 30)
			for _, award := range h.from(movie, "WON") {
				winners[[2]string{year, award}]++
				if value := h.nodes[year].Properties.Get("value").Int(); value >= 2011 && value <= 2013 {
					answer = append(answer, compatriots(t, h, movie+award, actors, actresses)...)
				}
			}
		}
		assert.Equal(t, 4, slices.Max(slices.Collect(maps.Values(winners))))
		answers = append(answers, answer)
	}
	assert.Greater(t, len(answers[0]), 50)
	assert.Equal(t, answers[0], answers[1])
}

func compatriots(t *testing.T, h *held, prefix string, actors, actresses []string) (pairs []string) {
	for _, a := range actors {
		require.Len(t, h.from(a, "FROM"), 1)
		for _, s := range actresses {
			if slices.Equal(h.from(a, "FROM"), h.from(s, "FROM")) {
				pairs = append(pairs, prefix+a+s)
			}
		}
	}
	return pairs
}

func TestSocialIsSkewedAndClustered(t *testing.T) {
	h := hold(t, Social(140_000, 3))
	assert.InDelta(t, 7, float64(h.edges)/float64(len(h.nodes)), 0.2)
	people := h.labelled("Person", nil)
	var knows, mutual, triangles, mostFollowers, english float64
	for _, a := range people {
		mostFollowers = max(mostFollowers, float64(len(h.to(a, "FOLLOWS"))))
		if h.nodes[a].Properties.Get("language").Text() == "en" {
			english++
		}
		for _, b := range h.from(a, "KNOWS") {
			if knows++; h.has(b, "KNOWS", a) {
				mutual++
			}
			if slices.ContainsFunc(h.from(b, "KNOWS"), func(c string) bool { return h.has(c, "KNOWS", a) }) {
				triangles++
			}
		}
	}
	assert.InDelta(t, 0.4, mutual/knows, 0.05)
	assert.Greater(t, triangles/knows, 0.1)
	assert.Greater(t, mostFollowers, 500.0)
	assert.InDelta(t, 0.1, english/float64(len(people)), 0.02)
}
