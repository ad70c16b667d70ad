package jsonvalue

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// Parse reads text that is one JSON value. It also accepts the bare NaN and
// Infinity that Python writes. Strings in the result may share text's memory.
func Parse(text string) (schema.Value, error) {
	var p Parser
	p.Reset(text)
	v, err := p.Value()
	if err == nil && !p.AtEnd() {
		err = p.Unexpected("the end")
	}
	return v, err
}

// Parser reads JSON piece by piece. Its zero value is ready for Reset.
type Parser struct {
	text   string
	pos    int
	values int            // how many have been read since Reset
	open   []schema.Field // the members of the objects being read, innermost last
}

// Reset starts on new text.
func (p *Parser) Reset(text string) { *p = Parser{text: text, open: p.open[:0]} }

// Offset returns how many bytes have been read. After an error, it is the error's place.
func (p *Parser) Offset() int { return p.pos }

// Peek skips white space and returns the next byte, or 0 at the end.
func (p *Parser) Peek() byte {
	for ; p.pos < len(p.text); p.pos++ {
		if c := p.text[p.pos]; c != ' ' && c != '\t' && c != '\r' && c != '\n' {
			return c
		}
	}
	return 0
}

// AtEnd skips white space and reports whether that was all that was left.
func (p *Parser) AtEnd() bool { return p.Peek() == 0 && p.pos == len(p.text) }

func (p *Parser) take(c byte) bool {
	found := p.Peek() == c
	if found {
		p.pos++
	}
	return found
}

// Unexpected returns the error that the next text is not what was wanted.
func (p *Parser) Unexpected(wanted string) error {
	if p.pos >= len(p.text) {
		return fmt.Errorf("the JSON ends where %s should follow", wanted)
	}
	return fmt.Errorf("invalid JSON: expected %s, found %s", wanted, safetext.Excerpt(p.text[p.pos:]))
}

// Object calls member for each name in an object. It must read that member's value.
func (p *Parser) Object(member func(name string) error) error {
	return p.sequence('{', '}', func() error {
		name, err := p.Text()
		if err != nil {
			return err
		}
		if !p.take(':') {
			return p.Unexpected("':'")
		}
		return member(name)
	})
}

// Array calls item for each item in an array. It must read that item.
func (p *Parser) Array(item func() error) error { return p.sequence('[', ']', item) }

func (p *Parser) sequence(opening, closing byte, item func() error) error {
	if !p.take(opening) {
		return p.Unexpected(strconv.QuoteRune(rune(opening)))
	}
	for first := true; !p.take(closing); first = false {
		if !first && !p.take(',') {
			return p.Unexpected("',' or " + strconv.QuoteRune(rune(closing)))
		}
		if err := item(); err != nil {
			return err
		}
	}
	return nil
}

// Properties reads an object that is never a tag, and leaves out its nulls.
func (p *Parser) Properties() (schema.Fields, error) {
	fields, err := p.fields(0)
	return slices.DeleteFunc(fields, func(f schema.Field) bool { return f.Value.IsNull() }), err
}

// Value reads any value.
func (p *Parser) Value() (schema.Value, error) { return p.value(0) }

func (p *Parser) value(depth int) (schema.Value, error) {
	if depth > schema.MaxNesting {
		return schema.Value{}, fmt.Errorf("%w: a value is nested more than %d deep", schema.ErrLimit, schema.MaxNesting)
	}
	if p.values++; p.values > schema.MaxPropertyBytes { // each takes a byte or more when stored
		return schema.Value{}, fmt.Errorf("%w: properties take more than %d MiB", schema.ErrLimit, schema.MaxPropertyBytes>>20)
	}
	switch p.Peek() {
	case '"':
		s, err := p.Text()
		return schema.StringValue(s), err
	case '[':
		var items []schema.Value
		err := p.Array(func() error {
			item, err := p.value(depth + 1)
			items = append(items, item)
			return err
		})
		return schema.ListValue(items), err
	case '{':
		return p.mapOrTag(depth)
	default:
		return p.word()
	}
}

func (p *Parser) mapOrTag(depth int) (schema.Value, error) {
	start := p.pos
	p.pos++
	if p.Peek() == '"' && strings.HasPrefix(p.text[p.pos:], `"$`) {
		if v, isTag, err := p.tag(depth); isTag {
			return v, err
		}
	}
	p.pos = start
	fields, err := p.fields(depth + 1)
	return schema.MapValue(fields), err
}

// tag reads the rest of an object if it is a tag. It decides that without reading
// nested values twice, which would take exponential time.
func (p *Parser) tag(depth int) (v schema.Value, isTag bool, err error) {
	name, _ := p.Text() // an error shows again when the object is read as a map
	if !isTagged(schema.Fields{{Name: name}}) || !p.take(':') {
		return v, false, nil
	}
	if name == mapTag {
		if p.Peek() != '{' || !p.closesAfterObject() {
			return v, false, nil
		}
		fields, err := p.fields(depth + 1)
		p.take('}')
		return schema.MapValue(fields), true, err
	}
	if text, err := p.Text(); err == nil && p.take('}') {
		v, err = untag(name, text)
		return v, true, err
	}
	return v, false, nil
}

func (p *Parser) closesAfterObject() bool {
	length := ObjectLength(p.text[p.pos:])
	rest := Parser{text: p.text, pos: p.pos + length}
	return length > 0 && rest.Peek() == '}'
}

// ObjectLength returns the length of the object that text starts with, going by
// braces and quotes alone, or 0 if it does not end.
func ObjectLength[T string | []byte](text T) int {
	depth, inString := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			inString = !inString
		case inString && c == '\\':
			i++
		case !inString && c == '{':
			depth++
		case !inString && c == '}':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return 0
}

func (p *Parser) fields(depth int) (schema.Fields, error) {
	outer := len(p.open)
	err := p.Object(func(name string) error {
		v, err := p.value(depth)
		p.open = append(p.open, schema.Field{Name: name, Value: v})
		return err
	})
	members := p.open[outer:]
	p.open = p.open[:outer]
	if err != nil || len(members) == 0 {
		return nil, err
	}
	fields := schema.SortFields(slices.Clone(members))
	if len(fields) < len(members) {
		return nil, errors.New("an object has the same name twice")
	}
	return fields, nil
}

// word reads a number or a keyword.
func (p *Parser) word() (schema.Value, error) {
	end, whole := p.pos, true
	for ; end < len(p.text) && strings.IndexByte(",]} \t\r\n", p.text[end]) < 0; end++ {
		whole = whole && (p.text[end] == '-' || p.text[end]-'0' <= 9)
	}
	v, err := p.wordValue(p.text[p.pos:end], whole)
	if err == nil {
		p.pos = end
	}
	return v, err
}

func (p *Parser) wordValue(word string, whole bool) (schema.Value, error) {
	switch word {
	case "null":
		return schema.Value{}, nil
	case "true", "false":
		return schema.BoolValue(word == "true"), nil
	case "NaN":
		return schema.FloatValue(math.NaN()), nil
	case "Infinity", "-Infinity":
		return untag(floatTag, word)
	}
	digits := strings.TrimPrefix(word, "-")
	leadingZero := len(digits) > 1 && digits[0] == '0' && digits[1]-'0' <= 9
	if digits == "" || digits[0]-'0' > 9 || leadingZero || !whole && strings.ContainsAny(digits, "xX_") {
		return schema.Value{}, p.Unexpected("a value")
	}
	if whole {
		i, err := strconv.ParseInt(word, 10, 64)
		return schema.IntValue(i), p.numberError(word, "integer", err)
	}
	f, err := strconv.ParseFloat(word, 64)
	return schema.FloatValue(f), p.numberError(word, "float", err)
}

func (p *Parser) numberError(word, kind string, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, strconv.ErrRange):
		return fmt.Errorf("%s does not fit a 64-bit %s: put it in quotes to keep it as text", safetext.Excerpt(word), kind)
	}
	return p.Unexpected("a value")
}
