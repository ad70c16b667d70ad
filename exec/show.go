package exec

import (
	"context"
	"math"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// IndexInfo describes a constraint or an index.
type IndexInfo struct {
	Name       string
	Constraint bool
	Definition string
	Statement  string // it creates the same again
	// N is what plans rely on: a constraint's limit, or the same as Measured.
	N        int64
	Measured int64 // the length of the longest row
	Entries  int64 // the lengths of all rows together
}

// ViewInfo describes a view.
type ViewInfo struct {
	Name       string
	Definition string
	Statement  string // it creates the same again
	Deferred   bool
	Stale      bool
	// Nodes and Edges count the entries of its extension. Share is their sum over that of the graph.
	Nodes int64
	Edges int64
	Share float64
}

// Contents describes a database.
type Contents struct {
	Nodes      int64
	Edges      int64
	Labels     map[string]int64 // how many nodes have each
	Types      map[string]int64 // how many edges have each
	Properties []string
	Bytes      int64       // the size of the file
	Indexes    []IndexInfo // constraints too, oldest first
	Views      []ViewInfo
}

// Contents describes the database from its statistics, without reading the graph.
func (tx *Tx) Contents(ctx context.Context) (contents Contents, err error) {
	err = tx.withCatalog(ctx, func(c *access.Catalog) error {
		contents = countGraph(tx.Store)
		for _, x := range c.Indexes {
			size := x.Size(tx.Store)
			info := IndexInfo{x.Name, x.Declared, x.Definition(), x.String(), int64(size.N), int64(size.N), int64(size.Entries)}
			if x.Declared {
				info.N = int64(x.Limit)
			}
			contents.Indexes = append(contents.Indexes, info)
		}
		for _, v := range c.Views {
			size := v.Size(tx.Store)
			share := float64(size.Nodes+size.Pairs) / float64(max(1, contents.Nodes+contents.Edges))
			contents.Views = append(contents.Views, ViewInfo{v.Name, lower.Text(v.Pattern), v.String(), v.Deferred, v.Stale, size.Nodes, size.Pairs, share})
		}
		return nil
	})
	return contents, err
}

func countGraph(tx *store.Tx) Contents {
	c := Contents{
		Nodes: tx.LabelStats(store.EveryNode).Nodes, Bytes: tx.Size(), Labels: map[string]int64{}, Types: map[string]int64{},
		Properties: append([]string{}, tx.PropertyNames().All()...), Indexes: []IndexInfo{}, Views: []ViewInfo{},
	}
	slices.Sort(c.Properties)
	for id, name := range tx.Labels().All() {
		if n := tx.LabelStats(uint32(id)).Nodes; n > 0 && id != store.EveryNode {
			c.Labels[name] = n
		}
	}
	for id, name := range tx.Types().All() {
		if n := tx.TypeStats(uint32(id)).Edges; n > 0 {
			c.Types[name], c.Edges = n, c.Edges+n
		}
	}
	return c
}

func (r *Result) show(ctx context.Context, object syntax.Object) error {
	text, number := schema.StringValue, schema.IntValue
	contents, err := r.tx.Contents(ctx)
	if object == syntax.ViewObject {
		r.Columns = []string{"name", "definition", "deferred", "stale", "nodes", "edges", "share"}
		for _, v := range contents.Views {
			r.rows = append(r.rows, []schema.Value{
				text(v.Name), text(v.Definition), schema.BoolValue(v.Deferred), schema.BoolValue(v.Stale),
				number(v.Nodes), number(v.Edges), schema.FloatValue(math.Round(v.Share*1e4) / 1e4),
			})
		}
		return err
	}
	r.Columns = []string{"name", "definition", "n", "measured", "entries"}
	for _, x := range contents.Indexes {
		if x.Constraint == (object == syntax.ConstraintObject) {
			r.rows = append(r.rows, []schema.Value{text(x.Name), text(x.Definition), number(x.N), number(x.Measured), number(x.Entries)})
		}
	}
	return err
}
