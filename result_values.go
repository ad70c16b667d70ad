package gstore

import (
	"strings"
	"unsafe"

	"github.com/gstore-db/gstore/exec"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/internal/stoppable"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// The copying of a result's values out of the store, into their Go forms, within the memory limit.

// About what the Go forms of values take.
const (
	interfaceBytes = 16
	boxBytes       = 24 // what an interface points to: a number, a date, or the head of a string or a slice
	elementBytes   = 64 // a Node, an Edge or a Path, without what it points to
	emptyMapBytes  = 48
	smallMapBytes  = 288 // the first eight entries
	mapEntryBytes  = 64
	// cellBytes is a row's slot in a buffer that grows by copying.
	cellBytes = 2 * interfaceBytes
)

// valueCopier copies values out of a transaction, to their Go forms. Under a statement it keeps to that one's
// memory limit and deadline, by charging for each part before it is made. Once err is set, what it returns means nothing.
type valueCopier struct {
	tx      *store.Tx
	result  *exec.Result // nil if there are no limits
	records int64
	// items and textBytes are those of the value at hand.
	items, textBytes int64

	bytes, charged int64
	err            error
}

// reserve counts bytes that are about to be taken, and reports whether to go on.
func (c *valueCopier) reserve(bytes int) bool {
	const bytesPerCharge = 8 << 10
	if c.bytes += int64(bytes); c.bytes-c.charged >= bytesPerCharge {
		return c.poll() == nil
	}
	return c.err == nil
}

// poll charges what has been counted.
func (c *valueCopier) poll() error {
	if c.result != nil && c.err == nil {
		c.err = c.result.Hold(c.bytes - c.charged)
	}
	c.charged = c.bytes
	return c.err
}

// appendRow leaves dst as it is if a limit is passed.
func (c *valueCopier) appendRow(dst []any, row []schema.Value) []any {
	before := len(dst)
	c.reserve(cellBytes * len(row))
	for _, v := range row {
		c.items, c.textBytes = 0, 0
		dst = append(dst, c.value(v))
		c.result.CountCopy(c.items, c.textBytes)
	}
	c.result.CountRecords(c.records)
	if c.records = 0; c.err != nil {
		clear(dst[before:])
		return dst[:before]
	}
	return dst
}

func (c *valueCopier) value(v schema.Value) any {
	if !c.reserve(boxBytes) {
		return nil
	}
	switch v.Kind() {
	case schema.KindString:
		return c.text(v.Text())
	case schema.KindList:
		return c.list(v.List())
	case schema.KindMap:
		return c.entries(v.Map())
	case schema.KindNode:
		return c.node(v.Node())
	case schema.KindEdge:
		return c.edge(v.Edge())
	case schema.KindPath:
		return c.path(v.List())
	}
	return v.Go(nil)
}

func (c *valueCopier) text(s string) string {
	const chunkBytes = 1 << 20
	if c.textBytes += int64(len(s)); !c.reserve(len(s)) {
		return ""
	}
	if len(s) <= chunkBytes {
		return strings.Clone(s)
	}
	copied := room[byte](c, len(s))
	for chunk := range safetext.Chunks(s, chunkBytes) {
		if c.poll() != nil {
			break
		}
		copied = append(copied, chunk...)
	}
	return unsafe.String(unsafe.SliceData(copied), len(copied))
}

// room returns an empty slice for n items, or nil if the statement must stop.
func room[T any](c *valueCopier, n int) []T {
	s, _ := stoppable.Make[T](n, c.poll) // c has the error
	return s
}

func (c *valueCopier) list(values []schema.Value) []any {
	if c.items += int64(len(values)); !c.reserve(interfaceBytes * len(values)) {
		return nil
	}
	items := room[any](c, len(values))
	for i := 0; i < len(values) && c.err == nil; i++ {
		items = append(items, c.value(values[i]))
	}
	return items
}

func (c *valueCopier) entries(fields schema.Fields) map[string]any {
	bytes := emptyMapBytes
	if len(fields) > 0 {
		bytes += max(smallMapBytes, mapEntryBytes*len(fields))
	}
	if c.items += int64(len(fields)); !c.reserve(bytes) {
		return nil
	}
	entries := make(map[string]any, len(fields))
	for i := 0; i < len(fields) && c.err == nil; i++ {
		entries[c.text(fields[i].Name)] = c.value(fields[i].Value)
	}
	return entries
}

func (c *valueCopier) record(id uint32) store.Node {
	c.records++
	return c.tx.NodeAsLastSeen(id)
}

func (c *valueCopier) node(id uint32) Node {
	record := c.record(id)
	labels := record.Labels()
	c.reserve(elementBytes + interfaceBytes*cap(labels))
	return Node{c.text(record.Key()), labels, c.entries(record.Properties().All())}
}

func (c *valueCopier) edge(id schema.EdgeID) Edge {
	c.records++
	c.reserve(elementBytes)
	return Edge{
		Source: c.text(c.record(id.Source).Key()), Type: c.tx.Types().All()[id.Type], Target: c.text(c.record(id.Target).Key()),
		Properties: c.entries(c.tx.EdgeProperties(id).All()), Ordinal: id.Ordinal,
	}
}

func (c *valueCopier) path(elements []schema.Value) Path {
	path := Path{Edges: []Edge{}}
	for i := 0; i < len(elements) && c.reserve(elementBytes); i++ {
		if i%2 == 0 {
			path.Nodes = append(path.Nodes, c.node(elements[i].Node()))
		} else {
			path.Edges = append(path.Edges, c.edge(elements[i].Edge()))
		}
	}
	return path
}
