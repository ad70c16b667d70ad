package engine

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"

	"github.com/mattn/go-sqlite3"

	"github.com/gstore-db/gstore/bench/internal/data"
)

// SQLite keeps each table of edges clustered by source, with a covering index by target.
// Its file is mapped, and like gstore's it is held by one process, which saves a lock
// for each statement.
var SQLite = Engine{Name: "sqlite", Load: loadSQLite, Open: func(path string) (Conn, error) { return openSQLite(path) }}

func openSQLite(path string) (*sqlConn, error) {
	conn, err := (&sqlite3.SQLiteDriver{}).Open(path + "?_mutex=no&_locking_mode=EXCLUSIVE")
	if err != nil {
		return nil, err
	}
	c := &sqlConn{conn: conn, explain: "EXPLAIN QUERY PLAN", open: []io.Closer{conn}}
	err = RunAll(context.Background(), c, "PRAGMA mmap_size = 17179869184", "PRAGMA cache_size = -2097152",
		"PRAGMA temp_store = MEMORY", "PRAGMA synchronous = FULL", fmt.Sprint("PRAGMA threads = ", runtime.NumCPU()))
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

func loadSQLite(ctx context.Context, path string, tables *data.Tables) (err error) {
	c, err := openSQLite(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, c.Close()) }()
	if err := RunAll(ctx, c, "PRAGMA journal_mode = OFF", "BEGIN"); err != nil {
		return err
	}
	// Every id is declared INTEGER: an index is ignored where two affinities differ.
	for _, table := range tables.Nodes {
		definition := "(id INTEGER PRIMARY KEY" + columns(table.Columns, "INTEGER", "TEXT") + ")"
		if err := fillSQLite(ctx, c, tables, table.Name, definition, 1+len(table.Columns)); err != nil {
			return err
		}
	}
	for _, table := range tables.Edges {
		definition := "(src INTEGER NOT NULL, dst INTEGER NOT NULL" + columns(table.Columns, "INTEGER", "TEXT") + ", PRIMARY KEY (src, dst)) WITHOUT ROWID"
		if err := fillSQLite(ctx, c, tables, table.Name(), definition, 2+len(table.Columns)); err != nil {
			return err
		}
		if err := RunAll(ctx, c, fmt.Sprintf("CREATE INDEX %[1]s_back ON %[1]s (dst, src)", table.Name())); err != nil {
			return err
		}
	}
	return RunAll(ctx, c, "COMMIT")
}

func fillSQLite(ctx context.Context, c *sqlConn, tables *data.Tables, table, definition string, width int) error {
	if err := RunAll(ctx, c, "CREATE TABLE "+table+" "+definition); err != nil {
		return err
	}
	insert, err := c.conn.Prepare("INSERT INTO " + table + " VALUES (?" + strings.Repeat(", ?", width-1) + ")")
	if err != nil {
		return err
	}
	defer insert.Close()
	values := make([]driver.NamedValue, width)
	return data.ReadCSV(tables.Path(table), ',', func(row []string) error {
		for i, cell := range row {
			values[i] = driver.NamedValue{Ordinal: i + 1, Value: cell}
		}
		// The driver starts a goroutine for each call whose context can end.
		_, err := insert.(driver.StmtExecContext).ExecContext(context.Background(), values)
		return errors.Join(err, ctx.Err())
	})
}
