package syntax

import (
	"errors"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/gstore-db/gstore/schema"
)

// key reads a property name or a map's key, which alone of names may be empty.
func (p *parser) key(what string) string {
	if !p.isName(0) {
		p.expected(what)
		return ""
	}
	at, name := p.pos(), ""
	if p.kind(0) == quotedNameToken {
		name = p.unquote()
	} else {
		name = p.take()
	}
	if len(name) > schema.MaxKeyBytes {
		p.fail(limitf(at, "a name may be at most %d bytes long", schema.MaxKeyBytes))
	}
	// A name may be kept for long, and must not keep a large statement alive.
	return strings.Clone(name)
}

func (p *parser) name(what string) string {
	at := p.pos()
	name := p.key(what)
	if name == "" {
		p.failf(at, "%s cannot be empty", what)
	}
	return name
}

// declare reads the name of a new variable.
func (p *parser) declare() string {
	if p.is(0, "MATCHES") {
		p.matchesName = p.text(0)
	}
	return p.name("a variable")
}

// unquote reads a string, or a name between backticks.
func (p *parser) unquote() string {
	start := p.pos().offset
	text := p.take()
	isName, end := text[0] == '`', len(text)-1
	var b strings.Builder
	b.Grow(end - 1)
	for i := 1; i < end; {
		switch {
		case isName && text[i] == '`':
			b.WriteByte('`')
			i += 2
		case text[i] != '\\' || isName && text[i+1] != 'u':
			b.WriteByte(text[i])
			i++
		default:
			r, size, fault := unescape(text[i:end])
			if fault != "" {
				p.failf(Pos{p.source, start + i}, "%s", fault)
				return ""
			}
			b.WriteRune(r)
			i += size
		}
	}
	return b.String()
}

// unescape reads the escape at the start of text.
func unescape(text string) (r rune, size int, fault string) {
	if i := strings.IndexByte("\\'\"`bfnrt", text[1]); i >= 0 {
		return rune("\\'\"`\b\f\n\r\t"[i]), 2, ""
	}
	if text[1] != 'u' && text[1] != 'U' {
		return 0, 0, `unknown escape; a backslash is written \\`
	}
	r, size = codePoint(text)
	if size == 0 {
		return 0, 0, `\u needs 4 hexadecimal digits, and \U needs 8`
	}
	if low, lowSize := codePoint(text[size:]); utf16.DecodeRune(r, low) != utf8.RuneError {
		return utf16.DecodeRune(r, low), size + lowSize, ""
	}
	if !utf8.ValidRune(r) {
		return 0, 0, "this escape is not a Unicode character"
	}
	return r, size, ""
}

// codePoint reads \uXXXX or \UXXXXXXXX. The size is 0 if text starts with neither.
func codePoint(text string) (r rune, size int) {
	switch {
	case strings.HasPrefix(text, `\u`):
		size = 6
	case strings.HasPrefix(text, `\U`):
		size = 10
	}
	if size == 0 || len(text) < size {
		return 0, 0
	}
	n, err := strconv.ParseUint(text[2:size], 16, 32)
	if err != nil {
		return 0, 0
	}
	return rune(n), size
}

// number reads a number with its minus sign, without which the least integer would not fit.
func (p *parser) number() Expr {
	literal := &Literal{Pos: p.pos()}
	sign := ""
	if p.accept("-") {
		sign = "-"
	}
	digits := p.take()
	var err error
	kind := schema.KindInt
	switch radix := foldCase(digits[:min(2, len(digits))]); {
	case strings.ContainsAny(digits, "_pP") || radix == "0b":
		err = strconv.ErrSyntax // Go's forms, which strconv would accept
	case radix != "0x" && strings.ContainsAny(digits, ".eE"):
		var f float64
		f, err = strconv.ParseFloat(sign+digits, 64)
		literal.Value, kind = schema.FloatValue(f), schema.KindFloat
	default:
		var i int64
		i, err = strconv.ParseInt(sign+digits, 0, 64)
		literal.Value = schema.IntValue(i)
	}
	if errors.Is(err, strconv.ErrRange) {
		p.failf(literal, "%s does not fit a 64-bit %s", Shorten(sign+digits), kind)
	} else if err != nil {
		p.failf(literal, "%s is not a number", Shorten(digits))
	}
	return literal
}

// unsignedInteger reads a whole number from 0 to most.
func (p *parser) unsignedInteger(what string, most uint64) uint64 {
	n, err := strconv.ParseUint(p.text(0), 10, 64)
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		p.expected(what)
	case err != nil || n > most:
		p.failf(p.pos(), "%s may be at most %d", what, most)
	}
	p.take()
	return n
}

func (p *parser) parameter() *Parameter {
	parameter := &Parameter{Pos: p.pos()}
	p.expect("$")
	if p.kind(0) == numberToken {
		parameter.Name = strconv.FormatUint(p.unsignedInteger("a parameter's number", Unbounded), 10)
	} else {
		parameter.Name = p.name("a parameter's name")
	}
	return parameter
}
