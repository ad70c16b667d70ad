package render

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/files/jsonvalue"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// WriteJSON writes a result as one object on one line. If the result fails after some of
// it has been written, the object ends with "error" in the place of "stats". If ctx ends,
// the last row may be cut short.
func WriteJSON(ctx context.Context, w io.Writer, rows Rows) error {
	out := output{ctx: ctx, w: w}
	out.text = append(jsonvalue.AppendStrings([]byte(`{"columns":`), rows.Columns()), `,"rows":[`...)
	for separator := ""; out.spill() && rows.Next(); separator = "," {
		out.add(separator)
		addJSONList(&out, rows.Values())
	}
	if err := cmp.Or(rows.Err(), out.stopped); err != nil {
		if out.started {
			out.text = append(jsonvalue.AppendString(append(out.text, `],"error":`...), err.Error()), "}\n"...)
			_ = out.flush() // the result's own error matters more
		}
		return err
	}
	stats, err := statsJSON(rows.Stats())
	out.text = append(out.text, `],"stats":`+safetext.Terminal(string(stats))+"}\n"...)
	return cmp.Or(err, out.flush())
}

func statsJSON(s gstore.Stats) ([]byte, error) {
	return json.Marshal(struct {
		Via     gstore.Via     `json:"via"`
		Views   []string       `json:"views"`
		Elapsed float64        `json:"elapsed_ms"`
		Reads   gstore.Reads   `json:"reads"`
		Bound   *gstore.Bound  `json:"bound"`
		Changes gstore.Changes `json:"changes"`
		Work    int64          `json:"work"`
	}{s.Via, append([]string{}, s.Views...), float64(s.Elapsed) / float64(time.Millisecond), s.Reads, s.Bound, s.Changes, s.Work})
}

func (o *output) addJSON(x any) {
	switch x := x.(type) {
	case string:
		o.addQuoted(x, jsonvalue.AppendString)
	case []any:
		addJSONList(o, x)
	case map[string]any:
		o.addJSONMap(x)
	case gstore.Node, gstore.Edge:
		text, _ := x.(json.Marshaler).MarshalJSON() // it fails only for properties that cannot be stored
		o.text = append(o.text, text...)
	case gstore.Path:
		o.add(`{"nodes":`)
		addJSONList(o, x.Nodes)
		o.add(`,"edges":`)
		addJSONList(o, x.Edges)
		o.add("}")
	default:
		o.text = jsonvalue.Append(o.text, storedValue(x), nil)
	}
}

func addJSONList[T any](o *output, items []T) {
	o.add("[")
	o.addEach(len(items), ",", func(i int) { o.addJSON(items[i]) })
	o.add("]")
}

// addJSONMap leaves the map itself to jsonvalue, which knows the keys that pass for tags.
// Each entry goes in as a stand-in for an element, and comes back to be written here.
func (o *output) addJSONMap(entries map[string]any) {
	names := slices.Sorted(maps.Keys(entries))
	fields := make(schema.Fields, len(names))
	for i, name := range names {
		fields[i] = schema.Field{Name: name, Value: schema.NodeValue(uint32(i))}
	}
	o.text = jsonvalue.Append(o.text, schema.MapValue(fields), func(text []byte, standIn schema.Value) []byte {
		if o.text = text; o.spill() {
			o.addJSON(entries[names[standIn.Node()]])
		} else {
			o.addJSON(nil)
		}
		return o.text
	})
}
