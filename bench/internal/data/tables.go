package data

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// Tables describes a folder of tables.
type Tables struct {
	Dir   string `json:"-"`
	Nodes []*NodeTable
	Edges []*EdgeTable
}

// NodeTable is the nodes with the ids from First on. Its first column is the id.
type NodeTable struct {
	Name         string
	Labels       []string
	Columns      []Column
	First, Count uint32
}

// Column is a property, which holds integers or else text.
type Column struct {
	Name    string
	Integer bool
}

// EdgeTable is pairs of ids, from one table of nodes to another.
type EdgeTable struct {
	From, Type, To string
	Count          int64
	Columns        []Column `json:",omitempty"`
}

// Name is what the peers call the table.
func (e EdgeTable) Name() string { return e.From + "_" + e.Type + "_" + e.To }

// Path returns the file of a table.
func (t *Tables) Path(table string) string { return filepath.Join(t.Dir, table+".csv") }

// Node returns the table of nodes with this name, which must exist.
func (t *Tables) Node(name string) *NodeTable {
	return t.Nodes[slices.IndexFunc(t.Nodes, func(n *NodeTable) bool { return n.Name == name })]
}

// Integers returns a property of the nodes of a table, in the order of their ids.
func (t *Tables) Integers(table, column string) (values []int32, err error) {
	at := 1 + slices.Index(t.Node(table).Columns, Column{Name: column, Integer: true})
	if at == 0 {
		return nil, fmt.Errorf("%s has no column of integers named %s", table, column)
	}
	err = ReadCSV(t.Path(table), ',', func(row []string) error {
		value, err := strconv.ParseInt(row[at], 10, 32)
		values = append(values, int32(value))
		return err
	})
	return values, err
}

// ReadPairs returns the first two columns of a file of edges.
func ReadPairs(path string) (pairs [][2]uint32, err error) {
	err = ReadCSV(path, ',', func(row []string) error {
		source, sourceErr := strconv.ParseUint(row[0], 10, 32)
		target, targetErr := strconv.ParseUint(row[1], 10, 32)
		pairs = append(pairs, [2]uint32{uint32(source), uint32(target)})
		return errors.Join(sourceErr, targetErr)
	})
	return pairs, err
}

// ReadCSV visits the rows that follow a file's header. It reuses the slice.
func ReadCSV(path string, delimiter rune, visit func(row []string) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comma, reader.ReuseRecord = delimiter, true
	for line := 1; ; line++ {
		row, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil && line > 1 {
			err = visit(row)
		}
		if err != nil {
			return fmt.Errorf("%s, line %d: %w", path, line, err)
		}
	}
}
