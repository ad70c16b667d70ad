package render

import (
	"cmp"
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
// it has been written, the object ends with "error" in the place of "stats".
func WriteJSON(w io.Writer, rows Rows) error {
	out := output{w: w}
	out.text = append(jsonvalue.AppendStrings([]byte(`{"columns":`), rows.Columns()), `,"rows":[`...)
	for separator := ""; out.spill() && rows.Next(); separator = "," {
		out.text = appendJSONList(append(out.text, separator...), rows.Values())
	}
	if err := rows.Err(); err != nil {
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
	}{s.Via, append([]string{}, s.Views...), float64(s.Elapsed) / float64(time.Millisecond), s.Reads, s.Bound, s.Changes})
}

func appendJSON(dst []byte, x any) []byte {
	switch x := x.(type) {
	case []any:
		return appendJSONList(dst, x)
	case map[string]any:
		return appendJSONMap(dst, x)
	case gstore.Node, gstore.Edge:
		text, _ := x.(json.Marshaler).MarshalJSON() // it fails only for properties that cannot be stored
		return append(dst, text...)
	case gstore.Path:
		dst = appendJSONList(append(dst, `{"nodes":`...), x.Nodes)
		return append(appendJSONList(append(dst, `,"edges":`...), x.Edges), '}')
	}
	return jsonvalue.Append(dst, stored(x), nil)
}

func appendJSONList[T any](dst []byte, items []T) []byte {
	dst = append(dst, '[')
	for i, item := range items {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendJSON(dst, item)
	}
	return append(dst, ']')
}

// appendJSONMap leaves the map itself to jsonvalue, which knows the keys that pass for tags.
// Each entry goes in as a stand-in for an element, and comes back to be written here.
func appendJSONMap(dst []byte, entries map[string]any) []byte {
	names := slices.Sorted(maps.Keys(entries))
	fields := make(schema.Fields, len(names))
	for i, name := range names {
		fields[i] = schema.Field{Name: name, Value: schema.NodeValue(uint32(i))}
	}
	return jsonvalue.Append(dst, schema.MapValue(fields), func(dst []byte, standIn schema.Value) []byte {
		return appendJSON(dst, entries[names[standIn.Node()]])
	})
}
