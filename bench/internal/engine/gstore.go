package engine

import (
	"context"
	"strconv"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/bench/internal/data"
)

// Gstore is the system under test, used through its public API.
var Gstore = Engine{Name: "gstore", Load: loadGstore, Open: func(path string) (Conn, error) { return OpenGstore(path, false) }}

func loadGstore(ctx context.Context, path string, tables *data.Tables) error {
	var sources []gstore.Source
	for _, table := range tables.Nodes {
		sources = append(sources, gstore.Source{Name: tables.Path(table.Name), Labels: table.Labels})
	}
	for _, table := range tables.Edges {
		sources = append(sources, gstore.Source{Name: tables.Path(table.Name()), Type: table.Type})
	}
	_, err := gstore.Import(ctx, path, gstore.ImportOptions{}, sources...)
	return err
}

// GstoreConn is a connection that also gives the database itself. Goroutines may share it,
// if each has statements of its own.
type GstoreConn struct {
	*gstore.DB
	// Via is how the statements prepared from now on are answered.
	Via gstore.Via
	// KeyPrefix turns an id into a key.
	KeyPrefix string
	// Observe, if set, is told of each statement that has run.
	Observe func(gstore.Stats)
}

// OpenGstore opens a database that exists.
func OpenGstore(path string, readOnly bool) (*GstoreConn, error) {
	db, err := gstore.Open(path, gstore.Options{MustExist: true, ReadOnly: readOnly})
	return &GstoreConn{DB: db}, err
}

// Prepare implements Conn.
func (c *GstoreConn) Prepare(text string) (Stmt, error) {
	stmt, err := c.DB.Prepare(text)
	params := gstore.Params{}
	options := []gstore.QueryOption{c.Via, params}
	return func(ctx context.Context, args ...int64) ([]int64, error) {
		c.bind(params, args)
		return c.readRows(stmt.Query(ctx, options...))
	}, err
}

func (c *GstoreConn) bind(params gstore.Params, args []int64) gstore.Params {
	if len(args) > 0 {
		params["id"] = c.KeyPrefix + strconv.FormatInt(args[0], 10)
	}
	return params
}

// Run implements Conn.
func (c *GstoreConn) Run(ctx context.Context, text string) ([]int64, error) {
	return c.readRows(c.Query(ctx, text, c.Via))
}

func (c *GstoreConn) readRows(rows *gstore.Rows, err error) (answer []int64, _ error) {
	if err != nil {
		return nil, err
	}
	for rows.Next() {
		answer = appendRow(answer, rows.Values())
	}
	if err = rows.Close(); c.Observe != nil {
		c.Observe(rows.Stats())
	}
	return answer, err
}

// Explain implements Conn.
func (c *GstoreConn) Explain(ctx context.Context, text string, args ...int64) (string, error) {
	plan, err := c.DB.Explain(ctx, text, c.Via, c.bind(gstore.Params{}, args))
	return plan.String(), err
}
