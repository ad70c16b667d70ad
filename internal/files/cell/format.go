package cell

import (
	"fmt"
	"strings"

	"github.com/gstore-db/gstore/internal/files/jsonvalue"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// Type is what the cells of a column hold.
type Type uint8

// The types.
const (
	Text Type = iota
	Int
	Float
	Bool
	Date
	DateTime
	DateOrDateTime // a date, unless a time of day is written
	JSON
)

var typeNames = [...]string{"string", "integer", "float", "boolean", "date", "date-time", "date or date-time", "JSON"}

// typesByName has the names of neo4j-admin, Neptune and GraphML. What the data
// model lacks, such as a duration, is kept as text.
var typesByName = map[string]Type{
	"string": Text, "text": Text, "char": Text, "time": Text, "localtime": Text, "duration": Text, "point": Text,
	"int": Int, "integer": Int, "long": Int, "short": Int, "byte": Int,
	"float": Float, "double": Float, "boolean": Bool, "bool": Bool,
	"date": Date, "datetime": DateTime, "localdatetime": DateTime, "json": JSON,
}

// Format says how to read the cells of one column.
type Format struct {
	Type      Type
	List      bool
	Separator string // between the items of a list
	Mark      DecimalMark
	Order     DateOrder
}

// FormatNamed returns the format for a type's name in any case, such as long or String[].
func FormatNamed(name string) (Format, bool) {
	item, list := strings.CutSuffix(strings.ToLower(strings.TrimSpace(name)), "[]")
	t, ok := typesByName[item]
	return Format{Type: t, List: list}, ok
}

// String names the type for people.
func (f Format) String() string {
	if f.List {
		return "list of " + typeNames[f.Type]
	}
	return typeNames[f.Type]
}

// Parse returns the value of a cell. Blank text is null unless the type is text.
func (f Format) Parse(text string) (schema.Value, error) {
	if !f.List {
		return f.parseItem(text)
	}
	if text == "" {
		return schema.Value{}, nil
	}
	count := strings.Count(text, f.Separator) + 1
	if count > schema.MaxPropertyBytes {
		return schema.Value{}, fmt.Errorf("%w: a list takes more than %d MiB", schema.ErrLimit, schema.MaxPropertyBytes>>20)
	}
	items := make([]schema.Value, 0, count)
	for part := range strings.SplitSeq(text, f.Separator) {
		item, err := f.parseItem(part)
		if err != nil {
			return schema.Value{}, err
		}
		items = append(items, item)
	}
	return schema.ListValue(items), nil
}

func (f Format) parseItem(text string) (schema.Value, error) {
	if f.Type == Text {
		return schema.StringValue(text), nil
	}
	if text = strings.TrimSpace(text); text == "" {
		return schema.Value{}, nil
	}
	switch f.Type {
	case Int:
		return parseInt(text, f.Mark)
	case Float:
		return parseFloat(text, f.Mark)
	case Bool:
		return parseBool(text)
	case JSON:
		return jsonvalue.Parse(text)
	default:
		return parseTemporal(text, f.Type, f.Order)
	}
}

func parseBool(text string) (schema.Value, error) {
	switch strings.ToLower(text) {
	case "true", "t", "yes", "y", "on", "1", "1.0":
		return schema.BoolValue(true), nil
	case "false", "f", "no", "n", "off", "0", "0.0":
		return schema.BoolValue(false), nil
	}
	return refuse(text, "is not a boolean: write true or false, yes or no, 1 or 0")
}

func refuse(text, reason string) (schema.Value, error) {
	return schema.Value{}, fmt.Errorf("%s %s", safetext.Excerpt(text), reason)
}
