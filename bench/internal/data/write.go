package data

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"iter"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/gstore-db/gstore/schema"
)

// Graph is the input of Write. A key is a prefix and a number. Nodes with one prefix
// come together, numbered from 0, and have the same labels and the same properties, as do the edges of one table.
type Graph struct {
	Nodes iter.Seq[schema.NodeRecord]
	Edges iter.Seq[schema.EdgeRecord]
}

// sharedLabel is the one label that several tables have, so it names none.
const sharedLabel = "Message"

type writer struct {
	Tables
	byPrefix map[string]*NodeTable
	files    []*os.File
	outputs  []*csv.Writer
}

// Write makes the tables of a graph in the folder dir.
func Write(ctx context.Context, dir string, graph Graph) (*Tables, error) {
	w := &writer{Tables: Tables{Dir: dir}, byPrefix: map[string]*NodeTable{}}
	err := w.writeNodes(ctx, graph.Nodes)
	if err == nil {
		err = w.writeEdges(ctx, graph.Edges)
	}
	for i, output := range w.outputs {
		output.Flush()
		err = errors.Join(err, output.Error(), w.files[i].Close())
	}
	return &w.Tables, err
}

func (w *writer) create(table string, header ...string) (*csv.Writer, error) {
	file, err := os.Create(w.Path(table))
	if err != nil {
		return nil, err
	}
	output := csv.NewWriter(file)
	w.files, w.outputs = append(w.files, file), append(w.outputs, output)
	return output, output.Write(header)
}

func prefixOf(key string) string { return strings.TrimRight(key, "0123456789") }

func (w *writer) writeNodes(ctx context.Context, nodes iter.Seq[schema.NodeRecord]) (err error) {
	var output *csv.Writer
	var id uint32
	for node := range nodes {
		prefix := prefixOf(node.Key)
		if w.byPrefix[prefix] == nil {
			if output, err = w.startNodes(node, id); err != nil {
				return err
			}
		}
		row := appendCells([]string{strconv.Itoa(int(id))}, node.Properties)
		if err := errors.Join(output.Write(row), ctx.Err()); err != nil {
			return err
		}
		w.byPrefix[prefix].Count++
		id++
	}
	return nil
}

func appendCells(row []string, properties schema.Fields) []string {
	for _, field := range properties {
		if field.Value.Kind() == schema.KindInt {
			row = append(row, strconv.FormatInt(field.Value.Int(), 10))
		} else {
			row = append(row, field.Value.Text())
		}
	}
	return row
}

// columnsOf returns the columns for some properties, and a header with those added.
func columnsOf(properties schema.Fields, header ...string) (columns []Column, _ []string) {
	for _, field := range properties {
		column, kind := Column{Name: field.Name, Integer: field.Value.Kind() == schema.KindInt}, ":string"
		if column.Integer {
			kind = ":int"
		}
		columns, header = append(columns, column), append(header, column.Name+kind)
	}
	return columns, header
}

func (w *writer) startNodes(node schema.NodeRecord, id uint32) (*csv.Writer, error) {
	name := node.Labels[slices.IndexFunc(node.Labels, func(label string) bool { return label != sharedLabel })]
	columns, header := columnsOf(node.Properties, ":ID")
	table := &NodeTable{Name: name, Labels: node.Labels, Columns: columns, First: id}
	w.Nodes, w.byPrefix[prefixOf(node.Key)] = append(w.Nodes, table), table
	return w.create(name, header...)
}

func (w *writer) locate(key string) (table, id string, err error) {
	prefix := prefixOf(key)
	nodes := w.byPrefix[prefix]
	number, err := strconv.Atoi(key[len(prefix):])
	if err != nil || nodes == nil || number >= int(nodes.Count) {
		return "", "", fmt.Errorf("an edge names the unknown node %q", key)
	}
	return nodes.Name, strconv.Itoa(int(nodes.First) + number), nil
}

func (w *writer) writeEdges(ctx context.Context, edges iter.Seq[schema.EdgeRecord]) error {
	type open struct {
		table  *EdgeTable
		output *csv.Writer
	}
	tables := map[[3]string]open{}
	for edge := range edges {
		from, source, sourceErr := w.locate(edge.Source)
		to, target, targetErr := w.locate(edge.Target)
		err := errors.Join(sourceErr, targetErr, ctx.Err())
		if err != nil {
			return err
		}
		kind := [3]string{from, edge.Type, to}
		o, known := tables[kind]
		if !known {
			columns, header := columnsOf(edge.Properties, ":START_ID", ":END_ID")
			o.table = &EdgeTable{From: from, Type: edge.Type, To: to, Columns: columns}
			if o.output, err = w.create(o.table.Name(), header...); err != nil {
				return err
			}
			w.Edges, tables[kind] = append(w.Edges, o.table), o
		}
		if err := o.output.Write(appendCells([]string{source, target}, edge.Properties)); err != nil {
			return err
		}
		o.table.Count++
	}
	return nil
}
