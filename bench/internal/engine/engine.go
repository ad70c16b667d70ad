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
	// Run runs a statement once, and returns the values of its rows as integers.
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

// appendRow appends the values of a row as integers: a boolean as 0 or 1, a string as its checksum, and null, the sum of nothing, as 0.
// It leaves out any other.
func appendRow[Value any](numbers []int64, row []Value) []int64 {
	for _, value := range row {
		switch value := any(value).(type) {
		case nil:
			numbers = append(numbers, 0)
		case int64:
			numbers = append(numbers, value)
		case *big.Int:
			numbers = append(numbers, value.Int64())
		case bool:
			if numbers = append(numbers, 0); value {
				numbers[len(numbers)-1] = 1
			}
		case string:
			numbers = append(numbers, checksum(value))
		}
	}
	return numbers
}

// checksum is FNV-1a, which takes next to none of the time that is measured.
func checksum(text string) int64 {
	sum := uint32(2166136261)
	for i := range len(text) {
		sum = (sum ^ uint32(text[i])) * 16777619
	}
	return int64(sum)
}

// columns declares the properties of a table, each after a comma.
func columns(properties []data.Column, integer, text string) string {
	var list strings.Builder
	for _, column := range properties {
		kind := text
		if column.Integer {
			kind = integer
		}
		fmt.Fprintf(&list, ", %s %s", column.Name, kind)
	}
	return list.String()
}
