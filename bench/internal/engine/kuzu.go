package engine

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/kuzudb/go-kuzu"

	"github.com/gstore-db/gstore/bench/internal/data"
)

// Kuzu has a table of relationships for each table of edges, so that it tests no label.
// It indexes primary keys and both directions by itself, and uses all cores by default.
var Kuzu = Engine{Name: "kuzu", Load: loadKuzu, Open: openKuzu}

type kuzuConn struct {
	db       *kuzu.Database
	conn     *kuzu.Connection
	prepared []*kuzu.PreparedStatement
	timeout  uint64 // in milliseconds, as last set
}

func openKuzu(path string) (Conn, error) {
	config := kuzu.DefaultSystemConfig()
	config.BufferPoolSize = min(config.BufferPoolSize, 8<<30)
	db, err := kuzu.OpenDatabase(path, config)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	conn, err := kuzu.OpenConnection(db)
	if err != nil {
		db.Close()
		return nil, err
	}
	return &kuzuConn{db: db, conn: conn}, nil
}

func loadKuzu(ctx context.Context, path string, tables *data.Tables) error {
	var script []string
	fill := func(kind, table, definition string) {
		script = append(script, fmt.Sprintf("CREATE %s TABLE %s(%s)", kind, table, definition),
			fmt.Sprintf("COPY %s FROM %s (header = true, auto_detect = false)", table, strconv.Quote(tables.Path(table))))
	}
	for _, table := range tables.Nodes {
		fill("NODE", table.Name, "id INT64 PRIMARY KEY"+columns(table.Columns, "INT64", "STRING"))
	}
	for _, table := range tables.Edges {
		fill("REL", table.Name(), "FROM "+table.From+" TO "+table.To+columns(table.Columns, "INT64", "STRING"))
	}
	conn, err := openKuzu(path)
	if err != nil {
		return err
	}
	return errors.Join(RunAll(ctx, conn, append(script, "CHECKPOINT")...), conn.Close())
}

func (c *kuzuConn) Prepare(text string) (Stmt, error) {
	stmt, err := c.conn.Prepare(text)
	c.prepared = append(c.prepared, stmt)
	return func(ctx context.Context, args ...int64) ([]int64, error) {
		row, err := c.values(ctx, func() (*kuzu.QueryResult, error) { return c.conn.Execute(stmt, kuzuParams(args)) })
		return appendRow(nil, row), err
	}, err
}

func kuzuParams(args []int64) map[string]any {
	if len(args) == 0 {
		return nil
	}
	return map[string]any{"id": args[0]}
}

func (c *kuzuConn) Run(ctx context.Context, text string) ([]int64, error) {
	row, err := c.values(ctx, func() (*kuzu.QueryResult, error) { return c.conn.Query(text) })
	return appendRow(nil, row), err
}

func (c *kuzuConn) Explain(ctx context.Context, text string, args ...int64) (string, error) {
	stmt, err := c.conn.Prepare("EXPLAIN LOGICAL " + text)
	if c.prepared = append(c.prepared, stmt); err != nil {
		return "", err
	}
	row, err := c.values(ctx, func() (*kuzu.QueryResult, error) { return c.conn.Execute(stmt, kuzuParams(args)) })
	return fmt.Sprint(row...), err
}

func (c *kuzuConn) values(ctx context.Context, run func() (*kuzu.QueryResult, error)) ([]any, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	var timeout uint64
	if deadline, ok := ctx.Deadline(); ok {
		// Rounded up, so that the context has ended by the time that Kùzu gives up.
		timeout = uint64(max(0, time.Until(deadline).Milliseconds())) + 10
	}
	if timeout != c.timeout {
		c.conn.SetTimeout(timeout)
		c.timeout = timeout
	}
	result, err := run()
	var all []any
	for err == nil && result.HasNext() {
		all, err = appendNext(all, result)
	}
	result.Close() // the binding allocates even with an error, and its finalizer may outlive the database
	return all, err
}

func appendNext(values []any, result *kuzu.QueryResult) ([]any, error) {
	tuple, err := result.Next()
	var row []any
	if err == nil {
		row, err = tuple.GetAsSlice()
	}
	tuple.Close()
	return append(values, row...), err
}

func (c *kuzuConn) Close() error {
	for _, stmt := range c.prepared {
		stmt.Close()
	}
	c.conn.Close()
	c.db.Close()
	return nil
}
