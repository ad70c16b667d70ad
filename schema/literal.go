package schema

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"
)

// String returns v as query text that evaluates to v. Nodes, edges and paths have
// no literal, and print their ids.
func (v Value) String() string {
	switch v.Kind() {
	case KindNull:
		return "null"
	case KindBool:
		return strconv.FormatBool(v.Bool())
	case KindInt:
		return strconv.FormatInt(v.Int(), 10)
	case KindFloat:
		return floatLiteral(v.Float())
	case KindString:
		return quote(v.Text(), '\'')
	case KindDate:
		return "date('" + v.Date().String() + "')"
	case KindDateTime:
		return "datetime('" + v.DateTime().Format(time.RFC3339Nano) + "')"
	case KindMap:
		return "{" + join(v.Map(), ", ", func(f Field) string { return QuoteName(f.Name) + ": " + f.Value.String() }) + "}"
	case KindNode:
		return fmt.Sprintf("(#%d)", v.Node())
	case KindEdge:
		return fmt.Sprintf("[#%v]", v.Edge())
	default:
		return "[" + join(v.List(), ", ", Value.String) + "]"
	}
}

func join[T any](items []T, separator string, text func(T) string) string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = text(item)
	}
	return strings.Join(parts, separator)
}

// FormatFloat returns the shortest text that reads back as f and not as an
// integer. The values that are no numbers are NaN, Infinity and -Infinity.
func FormatFloat(f float64) string {
	switch size := math.Abs(f); {
	case math.IsNaN(f):
		return "NaN"
	case math.IsInf(f, 1):
		return "Infinity"
	case math.IsInf(f, -1):
		return "-Infinity"
	case size >= 1e21 || size != 0 && size < 1e-6:
		return strings.Replace(strconv.FormatFloat(f, 'e', -1, 64), "+", "", 1)
	case f == math.Trunc(f):
		return strconv.FormatFloat(f, 'f', 1, 64)
	}
	return strconv.FormatFloat(f, 'f', -1, 64)
}

func floatLiteral(f float64) string {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return "toFloat('" + FormatFloat(f) + "')"
	}
	return FormatFloat(f)
}

// QuoteName returns a label, type or property name as query text: as it is if it
// is a plain word, and otherwise between backticks. There a backtick is doubled,
// and a backslash or a character that does not print is a \uXXXX escape.
func QuoteName(name string) string {
	for i, r := range name {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || !unicode.IsDigit(r)) {
			return quote(name, '`')
		}
	}
	if name == "" {
		return "``"
	}
	return name
}

// quote leaves nothing in its result that a terminal would act on.
func quote(s string, mark rune) string {
	var b strings.Builder
	b.WriteRune(mark)
	inString := mark == '\''
	for _, r := range s {
		switch {
		case r == mark && !inString:
			b.WriteString("``")
		case inString && (r == mark || r == '\\'):
			b.WriteString(`\` + string(r))
		case inString && r == '\n':
			b.WriteString(`\n`)
		case r == '\\' || !unicode.IsGraphic(r):
			for _, unit := range utf16.AppendRune(nil, r) {
				fmt.Fprintf(&b, `\u%04X`, unit)
			}
		default:
			b.WriteRune(r)
		}
	}
	b.WriteRune(mark)
	return b.String()
}

// reservedWords would be read as something else where a variable or a new name may stand.
var reservedWords = strings.Fields(`ALL AND AS CASE CONTAINS DISTINCT ELSE END ENDS EXISTS FALSE FOR IF IN IS
	MATCHES NOT NULL OR STARTS THEN TRUE WHEN WHERE XOR`)

// QuoteVariable is [QuoteName] for a variable, or the name of a constraint, index
// or view. It also quotes the keywords that would be misread there.
func QuoteVariable(name string) string {
	if slices.Contains(reservedWords, strings.ToUpper(name)) {
		return quote(name, '`')
	}
	return QuoteName(name)
}
