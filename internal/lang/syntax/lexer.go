package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	faultToken
	wordToken
	quotedNameToken
	stringToken
	numberToken
	symbolToken
)

// A token holds no text, as a statement may have millions of them.
type token struct {
	kind       tokenKind
	start, end int32
	// closer is, for an opening bracket, the index of the token that closes it, or else 0.
	// It lets the parser look past a group in one step.
	closer int32
}

// lex returns the tokens of text. The last is an endToken, or else a faultToken
// that fault explains, so that the parser can report an earlier mistake first.
func lex(text string) (tokens []token, fault string) {
	tokens = make([]token, 0, len(text)/3+2)
	var open []int32
	for at := skipBlank(text, 0); at < len(text); at = skipBlank(text, at) {
		kind, size, fault := scanToken(text[at:])
		if fault != "" {
			return append(tokens, token{kind: faultToken, start: int32(at), end: int32(at)}), fault
		}
		switch text[at] {
		case '(', '[', '{':
			open = append(open, int32(len(tokens)))
		case ')', ']', '}':
			if last := len(open) - 1; last >= 0 {
				tokens[open[last]].closer, open = int32(len(tokens)), open[:last]
			}
		}
		tokens = append(tokens, token{kind: kind, start: int32(at), end: int32(at + size)})
		at += size
	}
	var end int32
	if len(tokens) > 0 {
		end = tokens[len(tokens)-1].end
	}
	return append(tokens, token{kind: endToken, start: end, end: end}), ""
}

const byteOrderMark = '\uFEFF'

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == byteOrderMark }

// skipBlank passes white space and whole comments.
func skipBlank(text string, at int) int {
	for at < len(text) {
		rest := text[at:]
		switch r, size := utf8.DecodeRuneInString(rest); {
		case isBlank(r):
			at += size
		case strings.HasPrefix(rest, "//"):
			comment, _, _ := strings.Cut(rest, "\n")
			at += len(comment)
		case strings.HasPrefix(rest, "/*"):
			comment, _, closed := strings.Cut(rest[2:], "*/")
			if !closed {
				return at
			}
			at += len("/*") + len(comment) + len("*/")
		default:
			return at
		}
	}
	return at
}

func scanToken(text string) (kind tokenKind, size int, fault string) {
	r, size := utf8.DecodeRuneInString(text)
	switch {
	case r == '_' || unicode.IsLetter(r):
		return wordToken, wordSize(text), ""
	case digitAt(text, 0) || r == '.' && digitAt(text, 1):
		return numberToken, numberSize(text), ""
	case r == '\'' || r == '"':
		size, fault = stringSize(text)
		return stringToken, size, fault
	case r == '`':
		size, fault = quotedNameSize(text)
		return quotedNameToken, size, fault
	}
	switch text[:min(2, len(text))] {
	case "<>", "<=", ">=", "=~", "+=", "..":
		return symbolToken, 2, ""
	case "!=":
		return faultToken, 0, `"not equal" is written <>`
	case "/*":
		return faultToken, 0, "this comment is never closed"
	}
	return symbolToken, size, ""
}

func digitAt(text string, i int) bool { return i < len(text) && '0' <= text[i] && text[i] <= '9' }

func wordSize(text string) int {
	for i, r := range text {
		if r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) {
			return i
		}
	}
	return len(text)
}

// numberSize takes in any letters that touch the number, so that 12ab is one bad token.
func numberSize(text string) int {
	size := wordSize(text)
	if strings.HasPrefix(text, "0x") || strings.HasPrefix(text, "0X") {
		return size
	}
	if strings.HasPrefix(text[size:], ".") && digitAt(text, size+1) {
		size += 1 + wordSize(text[size+1:])
	}
	if last := text[size-1]; (last == 'e' || last == 'E') && digitAt(text, size+1) && (text[size] == '-' || text[size] == '+') {
		size += 1 + wordSize(text[size+1:])
	}
	return size
}

func stringSize(text string) (size int, fault string) {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case text[0]:
			return i + 1, ""
		}
	}
	return 0, "this string is never closed"
}

func quotedNameSize(text string) (size int, fault string) {
	for strings.HasPrefix(text[size:], "`") {
		inside, _, closed := strings.Cut(text[size+1:], "`")
		if !closed {
			return 0, "this backtick is never closed"
		}
		size += len(inside) + 2
	}
	return size, ""
}
