package jsonvalue

import (
	"fmt"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

const (
	floatTag    = "$float"
	dateTag     = "$date"
	dateTimeTag = "$datetime"
	mapTag      = "$map"
)

func isTagged(fields schema.Fields) bool {
	if len(fields) != 1 {
		return false
	}
	name := fields[0].Name
	return name == floatTag || name == dateTag || name == dateTimeTag || name == mapTag
}

// ElementFunc appends a node, an edge or a path.
type ElementFunc func(dst []byte, element schema.Value) []byte

// Append appends v as JSON. It calls element for each node, edge or path; if
// element is nil they become null.
func Append(dst []byte, v schema.Value, element ElementFunc) []byte {
	switch v.Kind() {
	case schema.KindNull:
		return append(dst, "null"...)
	case schema.KindBool:
		return strconv.AppendBool(dst, v.Bool())
	case schema.KindInt:
		return strconv.AppendInt(dst, v.Int(), 10)
	case schema.KindFloat:
		if f := v.Float(); math.IsNaN(f) || math.IsInf(f, 0) {
			return appendTagged(dst, floatTag, schema.FormatFloat(f))
		}
		return append(dst, schema.FormatFloat(v.Float())...)
	case schema.KindString:
		return AppendString(dst, v.Text())
	case schema.KindDate:
		return appendTagged(dst, dateTag, v.Date().String())
	case schema.KindDateTime:
		return appendTagged(dst, dateTimeTag, formatDateTime(v.DateTime()))
	case schema.KindList:
		return appendArray(dst, v.List(), func(dst []byte, item schema.Value) []byte { return Append(dst, item, element) })
	case schema.KindMap:
		if isTagged(v.Map()) {
			return append(appendObject(append(dst, `{"`+mapTag+`":`...), v.Map(), element), '}')
		}
		return appendObject(dst, v.Map(), element)
	default:
		if element == nil {
			return append(dst, "null"...)
		}
		return element(dst, v)
	}
}

// AppendProperties appends the properties of a node or edge, as an object that is never a tag.
func AppendProperties(dst []byte, properties schema.Fields) []byte {
	return appendObject(dst, properties, nil)
}

// AppendStrings appends an array of strings.
func AppendStrings(dst []byte, items []string) []byte { return appendArray(dst, items, AppendString) }

func appendTagged(dst []byte, tag, text string) []byte {
	return appendObject(dst, schema.Fields{{Name: tag, Value: schema.StringValue(text)}}, nil)
}

func appendArray[T any](dst []byte, items []T, appendItem func([]byte, T) []byte) []byte {
	dst = append(dst, '[')
	for i, item := range items {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendItem(dst, item)
	}
	return append(dst, ']')
}

func appendObject(dst []byte, fields schema.Fields, element ElementFunc) []byte {
	dst = append(dst, '{')
	for i, f := range fields {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = Append(append(AppendString(dst, f.Name), ':'), f.Value, element)
	}
	return append(dst, '}')
}

// AppendString appends s as a JSON string.
func AppendString(dst []byte, s string) []byte {
	dst = append(dst, '"')
	written := 0
	for i := 0; i < len(s); {
		if c := s[i]; c >= ' ' && c <= '~' && c != '"' && c != '\\' {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(s[i:])
		dst = append(dst, s[written:i]...)
		switch {
		case r == '"' || r == '\\':
			dst = append(dst, '\\', s[i])
		case r == '\n':
			dst = append(dst, `\n`...)
		case r == '\t':
			dst = append(dst, `\t`...)
		case safetext.IsControl(r) || r == '\ufffe' || r == '\uffff': // XML can then carry the result
			dst = fmt.Appendf(dst, `\u%04x`, r)
		default:
			dst = utf8.AppendRune(dst, r)
		}
		i += size
		written = i
	}
	return append(append(dst, s[written:]...), '"')
}
