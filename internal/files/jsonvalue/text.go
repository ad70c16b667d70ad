package jsonvalue

import (
	"errors"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Text reads a string. One without escapes shares the memory of the parser's text.
func (p *Parser) Text() (string, error) {
	if !p.take('"') {
		return "", p.Unexpected("text in double quotes")
	}
	var unescaped []byte
	for start := p.pos; p.pos < len(p.text); {
		switch p.text[p.pos] {
		case '"':
			last := p.text[start:p.pos]
			p.pos++
			if unescaped == nil {
				return last, nil
			}
			return string(append(unescaped, last...)), nil
		case '\\':
			var err error
			if unescaped, err = p.appendEscape(append(unescaped, p.text[start:p.pos]...)); err != nil {
				return "", err
			}
			start = p.pos
		default:
			p.pos++
		}
	}
	return "", p.Unexpected("a closing quote")
}

func (p *Parser) appendEscape(dst []byte) ([]byte, error) {
	const letters, meanings = `"\/bfnrt`, "\"\\/\b\f\n\r\t"
	if p.pos+1 < len(p.text) {
		if i := strings.IndexByte(letters, p.text[p.pos+1]); i >= 0 {
			p.pos += 2
			return append(dst, meanings[i]), nil
		}
	}
	r, ok := p.codeUnit()
	switch {
	case !ok:
		return nil, p.Unexpected(`an escape such as \\ or \n`)
	case !utf16.IsSurrogate(r):
		return utf8.AppendRune(dst, r), nil
	}
	low, _ := p.codeUnit()
	if r = utf16.DecodeRune(r, low); r == utf8.RuneError {
		return nil, errors.New(`a \u escape is half of a surrogate pair`)
	}
	return utf8.AppendRune(dst, r), nil
}

func (p *Parser) codeUnit() (rune, bool) {
	digits, ok := strings.CutPrefix(p.text[p.pos:], `\u`)
	if !ok || len(digits) < 4 {
		return 0, false
	}
	unit, err := strconv.ParseUint(digits[:4], 16, 16)
	if err != nil {
		return 0, false
	}
	p.pos += len(`\u0000`)
	return rune(unit), true
}
