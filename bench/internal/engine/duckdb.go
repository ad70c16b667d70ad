package engine

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/duckdb/duckdb-go/v2"

	"github.com/gstore-db/gstore/bench/internal/data"
)

// DuckDB has 32-bit ids, and keeps each table of edges sorted by source, so that its zone
// maps prune a scan. It uses all cores by default.
var DuckDB = Engine{Name: "duckdb", Load: loadDuckDB, Open: openDuckDB}

func openDuckDB(path string) (Conn, error) {
	connector, err := duckdb.NewConnector(path+"?memory_limit=8GiB&autoinstall_known_extensions=false", nil)
	if err != nil {
		return nil, err
	}
	conn, err := connector.Connect(context.Background())
	if err != nil {
		return nil, errors.Join(err, connector.Close())
	}
	return &sqlConn{conn: conn, explain: "EXPLAIN ANALYZE", open: []io.Closer{connector, conn}}, nil
}

func loadDuckDB(ctx context.Context, path string, tables *data.Tables) error {
	var script []string
	fill := func(table, definition, order string) {
		script = append(script, "CREATE TABLE "+table+" "+definition,
			fmt.Sprintf("INSERT INTO %s FROM read_csv(%s, header = true, delim = ',') ORDER BY %s", table, quoteSQL(tables.Path(table)), order))
	}
	for _, table := range tables.Nodes {
		fill(table.Name, "(id INTEGER PRIMARY KEY"+columns(table.Columns, "INTEGER", "VARCHAR")+")", "1")
	}
	for _, table := range tables.Edges {
		fill(table.Name(), "(src INTEGER NOT NULL, dst INTEGER NOT NULL"+columns(table.Columns, "INTEGER", "VARCHAR")+")", "1, 2")
	}
	conn, err := openDuckDB(path)
	if err != nil {
		return err
	}
	return errors.Join(RunAll(ctx, conn, append(script, "CHECKPOINT")...), conn.Close())
}
