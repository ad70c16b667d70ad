package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/schema"
)

// graph is a database that lasts for one experiment.
type graph struct{ name, path string }

func (g graph) load(ctx context.Context, data string) error {
	folder, label, split := strings.Cut(g.name, "/")
	file := func(name string) gstore.Source { return gstore.Source{Name: filepath.Join(data, folder, name)} }
	if _, err := gstore.Import(ctx, g.path, gstore.ImportOptions{}, file("nodes.csv"), file("edges.csv")); err != nil || !split {
		return err
	}
	return g.with(gstore.Options{}, func(db *gstore.DB) error { return labelByName(ctx, db, schema.QuoteName(label)) })
}

// labelByName gives a graph of few labels many, as the papers' graphs have.
func labelByName(ctx context.Context, db *gstore.DB, label string) error {
	rows, err := db.Query(ctx, "MATCH (n:"+label+") RETURN DISTINCT n.name AS name ORDER BY name")
	if err != nil {
		return err
	}
	var names []string
	for rows.Next() {
		if name, ok := rows.Values()[0].(string); ok {
			names = append(names, name)
		}
	}
	err = rows.Err()
	for i := 0; err == nil && i < len(names); i++ {
		relabel := fmt.Sprintf("MATCH (n:%s {name: $name}) REMOVE n:%[1]s SET n:%s", label, schema.QuoteName(names[i]))
		_, err = db.Exec(ctx, relabel, gstore.Params{"name": names[i]})
	}
	return err
}

func (g graph) with(options gstore.Options, work func(*gstore.DB) error) error {
	options.NoSync = true
	db, err := gstore.Open(g.path, options)
	if err != nil {
		return err
	}
	return cmp.Or(work(db), db.Close())
}
