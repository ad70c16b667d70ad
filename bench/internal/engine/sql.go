package engine

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"strings"
)

// sqlConn calls a driver directly, which spares it the pool and the locks of database/sql.
type sqlConn struct {
	conn    driver.Conn
	explain string
	open    []io.Closer // closed last to first
}

func (c *sqlConn) Prepare(text string) (Stmt, error) {
	stmt, err := c.conn.Prepare(text)
	if err != nil {
		return nil, err
	}
	c.open = append(c.open, stmt)
	return func(ctx context.Context, args ...int64) (answer []int64, err error) {
		err = query(ctx, stmt, args, func(row []driver.Value) { answer = appendRow(answer, row) })
		return answer, err
	}, nil
}

func query(ctx context.Context, stmt driver.Stmt, args []int64, visit func([]driver.Value)) error {
	values := make([]driver.NamedValue, len(args))
	for i, arg := range args {
		values[i] = driver.NamedValue{Ordinal: i + 1, Value: arg}
	}
	rows, err := stmt.(driver.StmtQueryContext).QueryContext(ctx, values)
	if err != nil {
		return err
	}
	row := make([]driver.Value, len(rows.Columns()))
	for err = rows.Next(row); err == nil; err = rows.Next(row) {
		visit(row)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return errors.Join(err, rows.Close())
}

func (c *sqlConn) once(ctx context.Context, text string, args []int64, visit func([]driver.Value)) error {
	stmt, err := c.conn.Prepare(text)
	if err != nil {
		return err
	}
	return errors.Join(query(ctx, stmt, args, visit), stmt.Close())
}

func (c *sqlConn) Run(ctx context.Context, text string) (answer []int64, err error) {
	err = c.once(ctx, text, nil, func(row []driver.Value) { answer = appendRow(answer, row) })
	return answer, err
}

func (c *sqlConn) Explain(ctx context.Context, text string, args ...int64) (string, error) {
	var plan strings.Builder
	err := c.once(ctx, c.explain+" "+text, args, func(row []driver.Value) { fmt.Fprintln(&plan, row[len(row)-1]) })
	return plan.String(), err
}

func (c *sqlConn) Close() (err error) {
	for i := len(c.open) - 1; i >= 0; i-- {
		err = errors.Join(err, c.open[i].Close())
	}
	return err
}

func quoteSQL(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }
