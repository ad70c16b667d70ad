package safetext

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Terminal returns s on one line, with an escape such as \n or \u001B for every
// character that a terminal would act on, and \xFF for a byte that is not UTF-8.
func Terminal(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, IsControl) {
		return s
	}
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r == '\n':
			b.WriteString(`\n`)
		case r == '\r':
			b.WriteString(`\r`)
		case r == '\t':
			b.WriteString(`\t`)
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&b, `\x%02X`, s[0])
		case IsControl(r):
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteString(s[:size])
		}
		s = s[size:]
	}
	return b.String()
}

// IsControl reports whether r moves the cursor, starts an escape sequence or
// reorders the text around it. All such characters are below U+10000.
func IsControl(r rune) bool {
	if r <= unicode.MaxLatin1 {
		return unicode.IsControl(r)
	}
	return r == '\u2028' || r == '\u2029' || unicode.Is(unicode.Bidi_Control, r)
}

// Excerpt returns the start of s in quotes, for a message.
func Excerpt(s string) string {
	const most = 60
	count := 0
	for i := range s {
		if count++; count > most {
			return strconv.Quote(s[:i]) + "..."
		}
	}
	return strconv.Quote(s)
}

// GuardFormula puts an apostrophe before text that a spreadsheet would run. It is
// for strings only: the number -1 needs no guard.
func GuardFormula(s string) string {
	if rest := strings.TrimLeft(s, " \n"); rest != "" && strings.IndexByte("=+-@\t\r", rest[0]) >= 0 {
		return "'" + s
	}
	return s
}

// AppendCSV appends s as one cell of a comma-separated row. Empty text is quoted,
// which tells it from an absent value, and so is text that a reader might trim or
// split at another separator.
func AppendCSV(dst []byte, s string) []byte {
	if s != "" && s[0] != ' ' && s[len(s)-1] != ' ' && !strings.ContainsAny(s, ",;\"\t\r\n") {
		return append(dst, s...)
	}
	return AppendQuotedCSV(dst, s)
}

// AppendQuotedCSV appends s as a cell in quotes.
func AppendQuotedCSV(dst []byte, s string) []byte {
	return append(append(append(dst, '"'), strings.ReplaceAll(s, `"`, `""`)...), '"')
}

// Graphviz expands backslash sequences and HTML entities inside quotes.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

// DOT returns s as a quoted string of Graphviz's language. Different texts give
// different strings, so the result serves as an identifier as well as a label.
func DOT(s string) string { return `"` + Terminal(dotEscapes.Replace(s)) + `"` }

// Chunks yields s in parts of at most size bytes, cut between characters so that each
// can be handled alone. The size must be at least [utf8.UTFMax].
func Chunks(s string, size int) iter.Seq[string] {
	return func(yield func(string) bool) {
		for rest := s; rest != ""; {
			end := CharacterStart(rest, size)
			if !yield(rest[:end]) {
				return
			}
			rest = rest[end:]
		}
	}
}

// CharacterStart returns the offset of the character that holds byte i, or the nearer end of s.
func CharacterStart(s string, i int) int {
	if i >= len(s) {
		return len(s)
	}
	for start := i; start >= 0 && start > i-utf8.UTFMax; start-- {
		if utf8.RuneStart(s[start]) {
			return start
		}
	}
	return max(i, 0)
}
