package graphtest

import (
	"math"
	"slices"
	"time"

	"pgregory.net/rapid"

	"github.com/gstore-db/gstore/schema"
)

// awkward is pieces of text that mean something to one of the formats, a terminal or a spreadsheet.
var awkward = []string{
	"a", "id", "type", "label", "labels", ":ID", ":int", "~id", "$date", "$map", "$float", "$datetime", "2020-03-04", "007", "NaN", "=1", "Directed",
	" ", ",", ";", "|", ":", "#", `"`, "'", "`", `\`, "\n", "\r", "\r\n", "\t", "<", "&amp;", "]]>", "{", "}", "(", ")", "[]",
	"\x00", "\x1b[2J", "\u0085", "\u00a0", "\u202e", "\ufeff", "\ufffd", "\uffff", "é", "e\u0301", "👩‍💻",
}

func randomText(t *rapid.T, least int) (text string) {
	for _, piece := range rapid.SliceOfN(rapid.OneOf(rapid.SampledFrom(awkward), rapid.StringN(1, 3, -1)), least, 3).Draw(t, "text") {
		text += piece
	}
	return text
}

// RandomValue draws a value of any type that can be stored, or null.
func RandomValue(t *rapid.T, depth int) schema.Value {
	year := rapid.OneOf(rapid.IntRange(1900, 2100), rapid.IntRange(-20000, 20000))
	last := schema.KindMap
	if depth == 0 {
		last = schema.KindDateTime
	}
	switch schema.Kind(rapid.IntRange(0, int(last)).Draw(t, "kind")) {
	case schema.KindBool:
		return schema.BoolValue(rapid.Bool().Draw(t, "bool"))
	case schema.KindInt:
		return schema.IntValue(rapid.Int64().Draw(t, "int"))
	case schema.KindFloat:
		special := rapid.SampledFrom([]float64{1, 1.234, math.NaN(), math.Inf(1), math.Inf(-1), math.Copysign(0, -1), 1e21, 1 << 63})
		return schema.FloatValue(rapid.OneOf(special, rapid.Float64()).Draw(t, "float"))
	case schema.KindString:
		return schema.StringValue(randomText(t, 0))
	case schema.KindDate:
		return schema.DateValue(schema.Date{Year: year.Draw(t, "year"), Month: 1, Day: rapid.IntRange(1, 366).Draw(t, "day")})
	case schema.KindDateTime:
		zone := time.FixedZone("", rapid.SampledFrom([]int{0, 3600, -12600, 1172, -30, 18 * 3600}).Draw(t, "offset"))
		second, nanosecond := rapid.IntRange(0, 366*86400).Draw(t, "second"), rapid.IntRange(0, 1e9-1).Draw(t, "nanosecond")
		return schema.DateTimeValue(time.Date(year.Draw(t, "year"), 1, 1, 0, 0, second, nanosecond, zone))
	case schema.KindList:
		items := make([]schema.Value, rapid.IntRange(0, 3).Draw(t, "items"))
		for i := range items {
			items[i] = RandomValue(t, depth-1)
		}
		return schema.ListValue(items)
	case schema.KindMap:
		return schema.MapValue(randomFields(t, 0, depth-1))
	default:
		return schema.Value{}
	}
}

func randomFields(t *rapid.T, leastName, depth int) schema.Fields {
	fields := make([]schema.Field, rapid.IntRange(0, 3).Draw(t, "fields"))
	for i := range fields {
		fields[i] = schema.Field{Name: randomText(t, leastName), Value: RandomValue(t, depth)}
	}
	return schema.SortFields(fields)
}

// RandomGraph draws a small graph with odd text everywhere.
func RandomGraph(t *rapid.T) *Result {
	properties := func() schema.Fields {
		return slices.DeleteFunc(randomFields(t, 1, 3), func(f schema.Field) bool { return f.Value.IsNull() })
	}
	name := rapid.Custom(func(t *rapid.T) string { return randomText(t, 1) })
	keys := rapid.SliceOfNDistinct(name, 1, 3, rapid.ID).Draw(t, "keys")
	g := &Result{}
	for _, key := range keys {
		labels := slices.Sorted(slices.Values(rapid.SliceOfNDistinct(name, 0, 2, rapid.ID).Draw(t, "labels")))
		g.Nodes = append(g.Nodes, schema.NodeRecord{Key: key, Labels: labels, Properties: properties()})
	}
	for range rapid.IntRange(0, 3).Draw(t, "edges") {
		end := rapid.SampledFrom(keys)
		g.Edges = append(g.Edges, schema.EdgeRecord{
			Source: end.Draw(t, "source"), Type: name.Draw(t, "type"), Target: end.Draw(t, "target"), Properties: properties(),
		})
	}
	return g
}
