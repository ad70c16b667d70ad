package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
)

func TestEachExperimentPrintsATable(t *testing.T) {
	data := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(data, "films"), 0o700))
	var nodes, edges strings.Builder
	_, err := gstore.Generator{Shape: gstore.Films, Edges: 1}.Export(t.Context(), &nodes, gstore.ExportOptions{Format: gstore.CSV, Edges: &edges})
	require.NoError(t, err)
	for name, text := range map[string]string{"nodes.csv": nodes.String(), "edges.csv": edges.String()} {
		require.NoError(t, os.WriteFile(filepath.Join(data, "films", name), []byte(text), 0o600))
	}
	c := config{data: data, graphs: []string{"films/Genre"}, modes: []string{"simulation"}, queries: 3, views: 6, seed: 1, maxReads: 1_000_000}
	for _, experiment := range []func(context.Context, []graph) error{c.approximate, c.bounded} {
		var out strings.Builder
		c.out = &out
		require.NoError(t, c.run(t.Context(), experiment))
		assert.Regexp(t, `\|---\|\n\| .*\d%`, out.String())
	}
}
