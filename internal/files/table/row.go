package table

import (
	"cmp"
	"errors"
	"strings"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/schema"
)

// RowBuilder makes the records of one batch from the rows of a table. It takes
// memory for many rows at a time.
type RowBuilder struct {
	*Mapping
	Batch  ingest.Batch
	fields []schema.Field // properties; those of the current row start at first
	first  int
	keys   strings.Builder
	// Rows mostly have the labels of the row before.
	lastLabelText string
	lastLabels    []string
}

// Reset starts an empty batch for the rows of a file.
func (b *RowBuilder) Reset(m *Mapping, file *ingest.File) {
	b.Mapping, b.lastLabels = m, nil
	b.Batch.Reset(file)
}

// StartRow precedes the properties of each row.
func (b *RowBuilder) StartRow() {
	const slab = 1024
	if cap(b.fields)-len(b.fields) < len(b.Properties) {
		b.fields = make([]schema.Field, 0, max(slab, len(b.Properties)))
	}
	b.first = len(b.fields)
}

// SetProperty must be called in the order of [Mapping.Properties].
func (b *RowBuilder) SetProperty(c *Column, v schema.Value) error {
	if v.IsNull() {
		return nil
	}
	if last := len(b.fields) - 1; last >= b.first && b.fields[last].Name == c.Name {
		return errors.New("another column of the same name has a value too")
	}
	b.fields = append(b.fields, schema.Field{Name: c.Name, Value: v})
	return nil
}

// FinishRow adds the record whose key, labels, ends and type are in cells.
func (b *RowBuilder) FinishRow(cells []cell.Field, at ingest.Origin) {
	var properties schema.Fields
	if end := len(b.fields); end > b.first {
		properties = b.fields[b.first:end:end]
	}
	if !b.HoldsEdges() {
		node := schema.NodeRecord{Key: b.keyIn(cells, b.key), Labels: b.labelsIn(cells), Properties: properties}
		b.Batch.AddNode(ingest.Node{NodeRecord: node, Origin: at})
		return
	}
	var edgeType string
	if b.EdgeType != none {
		edgeType = cells[b.EdgeType].Text
	}
	if edgeType == "" {
		edgeType = cmp.Or(b.Source.Type, ingest.DefaultType)
	}
	b.Batch.AddEdge(b.keyIn(cells, b.From), edgeType, b.keyIn(cells, b.To), properties, at)
}

func (b *RowBuilder) keyIn(cells []cell.Field, i int) string {
	const slab = 32 << 10
	prefix, id := b.Columns[i].prefix, cells[i].Text
	if prefix == "" || id == "" {
		return id
	}
	if size := len(prefix) + len(id); b.keys.Cap()-b.keys.Len() < size {
		b.keys.Reset()
		b.keys.Grow(max(slab, size))
	}
	start := b.keys.Len()
	b.keys.WriteString(prefix)
	b.keys.WriteString(id)
	return b.keys.String()[start:]
}

func (b *RowBuilder) labelsIn(cells []cell.Field) []string {
	if len(b.labels) == 0 {
		return b.Source.Labels
	}
	text, separator := cells[b.labels[0]].Text, b.Columns[b.labels[0]].Format.Separator
	for _, i := range b.labels[1:] {
		text += separator + cells[i].Text
	}
	if b.lastLabels == nil || text != b.lastLabelText {
		b.lastLabelText, b.lastLabels = text, b.Source.WithLabels(SplitLabels(text, separator))
	}
	return b.lastLabels
}

// SplitLabels reads A;B, or :A:B as Neo4j's exports have it.
func SplitLabels(text, separator string) []string {
	if strings.HasPrefix(text, ":") {
		separator = ":"
	}
	labels := []string{}
	for label := range strings.SplitSeq(text, separator) {
		if label = strings.TrimSpace(label); label != "" {
			labels = append(labels, label)
		}
	}
	return labels
}

// IsDirection reports whether the text under "type" is what Gephi puts there.
func IsDirection(text string) bool {
	return strings.EqualFold(text, "directed") || strings.EqualFold(text, "undirected")
}
