package engine

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"github.com/gstore-db/gstore/bench/internal/data"
)

// Engine is a database system.
type Engine struct {
	Name string
	// Load makes a database at path, and closes it.
	Load func(ctx context.Context, path string, tables *data.Tables) error
	Open func(path string) (Conn, error)
}

// Conn is an open database, for one goroutine.
type Conn interface {
	// Prepare returns a statement that lives as long as the connection.
	Prepare(text string) (Stmt, error)
	// Run runs a statement once, and returns its first row if that holds integers.
	Run(ctx context.Context, text string) ([]int64, error)
	Explain(ctx context.Context, text string, args ...int64) (string, error)
	Close() error
}

// Stmt runs a prepared statement. SQL names the arguments $1 and $2; the other
// languages take one, the id of a node, as $id.
type Stmt func(ctx context.Context, args ...int64) ([]int64, error)

// RunAll runs statements until one fails.
func RunAll(ctx context.Context, conn Conn, statements ...string) error {
	for _, statement := range statements {
		if _, err := conn.Run(ctx, statement); err != nil {
			return fmt.Errorf("%s: %w", statement, err)
		}
	}
	return nil
}

// integers returns nil for a row that holds anything else. A null, the sum of nothing, is 0.
func integers[Value any](row []Value) []int64 {
	numbers := make([]int64, len(row))
	for i, value := range row {
		switch value := any(value).(type) {
		case nil:
		case int64:
			numbers[i] = value
		case *big.Int:
			numbers[i] = value.Int64()
		default:
			return nil
		}
	}
	return numbers
}

// columns declares the properties of a table, each after a comma.
func columns(table *data.NodeTable, integer, text string) string {
	var list strings.Builder
	for _, column := range table.Columns {
		kind := text
		if column.Integer {
			kind = integer
		}
		fmt.Fprintf(&list, ", %s %s", column.Name, kind)
	}
	return list.String()
}
