package suite

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/bench/internal/data"
	"github.com/gstore-db/gstore/bench/internal/engine"
	"github.com/gstore-db/gstore/bench/internal/pagecache"
	"github.com/gstore-db/gstore/internal/generate"
)

const seed = 1

// graph is a graph that every system loads from the same tables.
type graph struct {
	name string
	// variant tells apart the databases that have other setups over the same tables.
	variant string
	read    func() (data.Graph, error)
	// setup holds the statements that each system runs after loading: its indexes and derived tables.
	setup map[string][]string
}

func generated(shape gstore.Shape, edges int64, generator func(int64, uint64) generate.Graph, setup map[string][]string) graph {
	return graph{name: fmt.Sprintf("%s-%d", shape, edges), setup: setup, read: func() (data.Graph, error) {
		g := generator(edges, seed)
		return data.Graph{Nodes: g.Nodes, Edges: g.Edges}, nil
	}}
}

// cached returns a folder and the record that build made of it. It builds again if the
// recipe has changed, or if an earlier build did not finish.
func cached[Record any](s *Suite, graph, system string, recipe []string, build func(dir string) (Record, error)) (dir string, _ Record, err error) {
	var stamp struct {
		Recipe string
		Record Record
	}
	dir = filepath.Join(s.Dir, graph, system)
	path, digest := filepath.Join(dir, "built.json"), fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(recipe, "\n"))))
	if text, err := os.ReadFile(path); err == nil && json.Unmarshal(text, &stamp) == nil && stamp.Recipe == digest {
		if s.rebuilt[dir] || !slices.Contains(s.Reload, system) {
			return dir, stamp.Record, nil
		}
	}
	began := time.Now()
	s.Logf("building %s for %s", graph, system)
	if err = emptyDir(dir); err == nil {
		stamp.Record, err = build(dir)
	}
	if err != nil {
		return "", stamp.Record, fmt.Errorf("building %s: %w", dir, err)
	}
	s.Logf("built in %s", time.Since(began).Round(time.Millisecond))
	if stamp.Recipe = digest; s.rebuilt == nil {
		s.rebuilt = map[string]bool{}
	}
	s.rebuilt[dir] = true
	text, err := json.Marshal(stamp)
	return dir, stamp.Record, errors.Join(err, os.WriteFile(path, text, 0o644))
}

func emptyDir(dir string) error { return errors.Join(os.RemoveAll(dir), os.MkdirAll(dir, 0o755)) }

// scratch is a folder for databases that do not outlast their case.
func (s *Suite) scratch() string { return filepath.Join(s.Dir, "scratch") }

func databaseIn(dir string) string { return filepath.Join(dir, "graph.db") }

func (s *Suite) tables(ctx context.Context, g graph) (*data.Tables, error) {
	dir, tables, err := cached(s, g.name, "csv", nil, func(dir string) (*data.Tables, error) {
		source, err := g.read()
		if err != nil {
			return nil, err
		}
		return data.Write(ctx, dir, source)
	})
	if err == nil {
		tables.Dir = dir
	}
	return tables, err
}

// database returns the path of a graph in a system.
func (s *Suite) database(ctx context.Context, g graph, e engine.Engine) (string, error) {
	tables, err := s.tables(ctx, g)
	if err != nil {
		return "", err
	}
	dir, _, err := cached(s, g.name+g.variant, e.Name, g.setup[e.Name], func(dir string) (none struct{}, err error) {
		if err := e.Load(ctx, databaseIn(dir), tables); err != nil {
			return none, err
		}
		conn, err := e.Open(databaseIn(dir))
		if err != nil {
			return none, err
		}
		return none, errors.Join(engine.RunAll(ctx, conn, g.setup[e.Name]...), conn.Close())
	})
	return databaseIn(dir), cmp.Or(err, pagecache.Fill(databaseIn(dir)))
}

// gstoreGraph is a graph that gstore alone loads, straight from its sources.
type gstoreGraph struct {
	name    string
	sources []gstore.Source
	setup   []string
}

// buildTimes is how long a gstoreGraph took: its import, and then its indexes and views.
type buildTimes struct{ Import, Derivation time.Duration }

func (s *Suite) gstoreDatabase(ctx context.Context, g gstoreGraph) (string, buildTimes, error) {
	dir, times, err := cached(s, g.name, engine.Gstore.Name, g.setup, func(dir string) (times buildTimes, err error) {
		began := time.Now()
		if _, err := gstore.Import(ctx, databaseIn(dir), gstore.ImportOptions{}, g.sources...); err != nil {
			return times, err
		}
		times.Import = time.Since(began)
		conn, err := engine.OpenGstore(databaseIn(dir), false)
		if err != nil {
			return times, err
		}
		err = errors.Join(engine.RunAll(ctx, conn, g.setup...), conn.Close())
		times.Derivation = time.Since(began) - times.Import
		return times, err
	})
	return databaseIn(dir), times, cmp.Or(err, pagecache.Fill(databaseIn(dir)))
}

// shared returns a folder of public data, and whether it is there.
func (s *Suite) shared(name string) (string, bool) {
	dir := filepath.Join(s.Shared, filepath.FromSlash(name))
	_, err := os.Stat(dir)
	if err != nil {
		s.Logf("skipping the work on %s, as %s is absent", name, dir)
	}
	return dir, err == nil
}
