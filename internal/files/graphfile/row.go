package graphfile

import (
	"cmp"
	"errors"
	"strings"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/schema"
)

// field is the text of one cell.
type field struct {
	text   string
	quoted bool
}

// rowBuilder makes the records of one batch from the rows of a table. It takes
// memory for many rows at a time.
type rowBuilder struct {
	*layout
	batch  ingest.Batch
	fields []schema.Field // properties; those of the current row start at first
	first  int
	keys   strings.Builder
	// Rows mostly have the labels of the row before.
	lastLabelText string
	lastLabels    []string
}

func (b *rowBuilder) reset(l *layout, file *ingest.File) {
	b.layout, b.lastLabels = l, nil
	b.batch.Reset(file)
}

func (b *rowBuilder) startRow() {
	const slab = 1024
	if cap(b.fields)-len(b.fields) < len(b.properties) {
		b.fields = make([]schema.Field, 0, max(slab, len(b.properties)))
	}
	b.first = len(b.fields)
}

// setProperty must be called in the order of layout.properties.
func (b *rowBuilder) setProperty(c *column, v schema.Value) error {
	if v.IsNull() {
		return nil
	}
	if last := len(b.fields) - 1; last >= b.first && b.fields[last].Name == c.name {
		return errors.New("another column of the same name has a value too")
	}
	b.fields = append(b.fields, schema.Field{Name: c.name, Value: v})
	return nil
}

// finishRow adds the record whose key, labels, ends and type are in cells.
func (b *rowBuilder) finishRow(cells []field, at ingest.Origin) {
	var properties schema.Fields
	if end := len(b.fields); end > b.first {
		properties = b.fields[b.first:end:end]
	}
	if !b.holdsEdges() {
		node := schema.NodeRecord{Key: b.keyIn(cells, b.key), Labels: b.labelsIn(cells), Properties: properties}
		b.batch.AddNode(ingest.Node{NodeRecord: node, Origin: at})
		return
	}
	var edgeType string
	if b.edgeType != none {
		edgeType = cells[b.edgeType].text
	}
	if edgeType == "" {
		edgeType = cmp.Or(b.source.Type, defaultType)
	}
	b.batch.AddEdge(b.keyIn(cells, b.from), edgeType, b.keyIn(cells, b.to), properties, at)
}

func (b *rowBuilder) keyIn(cells []field, i int) string {
	const slab = 32 << 10
	prefix, id := b.columns[i].prefix, cells[i].text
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

func (b *rowBuilder) labelsIn(cells []field) []string {
	if len(b.labels) == 0 {
		return b.source.Labels
	}
	text, separator := cells[b.labels[0]].text, b.columns[b.labels[0]].format.Separator
	for _, i := range b.labels[1:] {
		text += separator + cells[i].text
	}
	if b.lastLabels == nil || text != b.lastLabelText {
		b.lastLabelText, b.lastLabels = text, b.source.withLabels(splitLabels(text, separator))
	}
	return b.lastLabels
}

// splitLabels reads A;B, or :A:B as Neo4j's exports have it.
func splitLabels(text, separator string) []string {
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

// isDirection reports whether the text under "type" is what Gephi puts there.
func isDirection(text string) bool {
	return strings.EqualFold(text, "directed") || strings.EqualFold(text, "undirected")
}
