package gstore

import (
	"context"
	"os"

	"github.com/gstore-db/gstore/exec"
)

// Contents describes a database.
type Contents struct {
	Nodes      int64            `json:"nodes"`
	Edges      int64            `json:"edges"`
	Labels     map[string]int64 `json:"labels"` // how many nodes have each
	Types      map[string]int64 `json:"types"`  // how many edges have each
	Properties []string         `json:"properties"`
	Bytes      int64            `json:"bytes"`   // the size of the file
	Indexes    []IndexInfo      `json:"indexes"` // constraints too, oldest first
	Views      []ViewInfo       `json:"views"`
}

// IndexInfo describes a constraint or an index.
type IndexInfo struct {
	Name       string `json:"name"`
	Constraint bool   `json:"constraint"`
	Definition string `json:"definition"`
	Statement  string `json:"statement"` // it creates the same again
	// N is what plans rely on: a constraint's limit, or the same as Measured.
	N        int64 `json:"n"`
	Measured int64 `json:"measured"` // the length of the longest row
	Entries  int64 `json:"entries"`  // the lengths of all rows together
}

// ViewInfo describes a view.
type ViewInfo struct {
	Name       string `json:"name"`
	Definition string `json:"definition"`
	Statement  string `json:"statement"` // it creates the same again
	Deferred   bool   `json:"deferred"`
	Stale      bool   `json:"stale"`
	// Nodes and Edges count the entries of its extension. Share is their sum over that of the graph.
	Nodes int64   `json:"nodes"`
	Edges int64   `json:"edges"`
	Share float64 `json:"share"`
}

// Contents describes the database from its statistics, without reading the graph.
func (db *DB) Contents(ctx context.Context) (Contents, error) {
	return inTx(ctx, db, false, nil, func(ctx context.Context, tx *exec.Tx, _ *exec.Options) (Contents, error) {
		c, err := tx.Contents(ctx)
		contents := Contents{
			Nodes: c.Nodes, Edges: c.Edges, Labels: c.Labels, Types: c.Types, Properties: c.Properties, Bytes: c.Bytes,
			Indexes: convert(c.Indexes, func(x exec.IndexInfo) IndexInfo { return IndexInfo(x) }),
			Views:   convert(c.Views, func(v exec.ViewInfo) ViewInfo { return ViewInfo(v) }),
		}
		if info, missing := os.Stat(db.exec.Store.Path()); missing == nil {
			contents.Bytes = info.Size()
		}
		return contents, err
	})
}
