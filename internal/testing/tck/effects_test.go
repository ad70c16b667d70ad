package tck

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/querytest"
)

// fact is something that the graph holds. Its kind is one of the kit's side effects.
type fact struct{ kind, text string }

// factsOf reads the whole graph without a query.
func factsOf(t *testing.T, db *gstore.DB) map[fact]bool {
	facts := map[fact]bool{}
	add := func(kind, id string, properties map[string]any) {
		facts[fact{kind, id}] = true
		for name, v := range properties {
			facts[fact{"properties", id + " " + name + " " + querytest.Notation{}.Text(v)}] = true
		}
	}
	require.NoError(t, db.View(t.Context(), func(tx *gstore.Tx) error {
		for n, err := range tx.Nodes("") {
			require.NoError(t, err)
			add("nodes", n.Key, n.Properties)
			for _, label := range n.Labels {
				add("labels", label, nil)
			}
			for e, err := range tx.Edges(n.Key, gstore.Outgoing) {
				require.NoError(t, err)
				add("relationships", fmt.Sprintf("%q %q %q %d", e.Source, e.Type, e.Target, e.Ordinal), e.Properties)
			}
		}
		return nil
	}))
	return facts
}

// sideEffects counts the facts that were gained and lost, under names such as +nodes.
func sideEffects(before, after map[fact]bool) map[string]int {
	effects := map[string]int{}
	for f := range after {
		if !before[f] {
			effects["+"+f.kind]++
		}
	}
	for f := range before {
		if !after[f] {
			effects["-"+f.kind]++
		}
	}
	return effects
}

func parseSideEffects(t *testing.T, table [][]string) map[string]int {
	effects := map[string]int{}
	for _, row := range table {
		n, err := strconv.Atoi(row[1])
		require.NoError(t, err)
		if n > 0 {
			effects[row[0]] = n
		}
	}
	return effects
}
