package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// Error is a fault in query text. It is always a [schema.ErrSyntax], and may also
// be a [schema.ErrUnsupported] or a [schema.ErrLimit]. Its text is safe for a terminal.
type Error struct {
	Line, Column int // from 1; both 0 if the place is unknown
	Message      string
	Excerpt      string // two lines: the text around the place, and a caret under it
	class        error
}

// Error returns the place and the message, and below them the excerpt.
func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Message
	}
	return fmt.Sprintf("line %d, column %d: %s\n%s", e.Line, e.Column, e.Message, e.Excerpt)
}

// Is reports whether e belongs to the class target.
func (e *Error) Is(target error) bool {
	return target == schema.ErrSyntax || target == e.class
}

// Errorf returns an [*Error] that points at a node.
func Errorf(at Node, format string, args ...any) error {
	return newError(at.Position(), schema.ErrSyntax, fmt.Sprintf(format, args...))
}

// Unsupportedf is [Errorf] for a [schema.ErrUnsupported]. Its message starts with "unsupported: ".
func Unsupportedf(at Node, format string, args ...any) error {
	return newError(at.Position(), schema.ErrUnsupported, "unsupported: "+fmt.Sprintf(format, args...))
}

// limitf is [Errorf] for a [schema.ErrLimit]. Its message starts with "limit exceeded: ".
func limitf(at Node, format string, args ...any) error {
	return newError(at.Position(), schema.ErrLimit, "limit exceeded: "+fmt.Sprintf(format, args...))
}

func newError(at Pos, class error, message string) *Error {
	e := &Error{Message: escapeControls(message), class: class}
	if at.source != nil {
		e.Line, e.Column = at.LineColumn()
		e.Excerpt = excerpt(at.source.Text[:at.offset], at.source.Text[at.offset:])
	}
	return e
}

// excerptReach is how many bytes an excerpt shows on each side of its caret.
const excerptReach = 60

func excerpt(before, after string) string {
	before = before[strings.LastIndexByte(before, '\n')+1:]
	if start := len(before) - excerptReach; start > 0 {
		for start < len(before) && !utf8.RuneStart(before[start]) {
			start++
		}
		before = "..." + before[start:]
	}
	after, _, _ = strings.Cut(after, "\n")
	before, after = escapeControls(before), escapeControls(Shorten(strings.TrimSuffix(after, "\r")))
	return "  " + before + after + "\n  " + strings.Repeat(" ", displayWidth(before)) + "^"
}

// Shorten cuts text to a length that suits an error message.
func Shorten(text string) string {
	if len(text) <= excerptReach {
		return text
	}
	end := excerptReach
	for end > 0 && !utf8.RuneStart(text[end]) {
		end--
	}
	return text[:end] + "..."
}

// escapeControls escapes whatever a terminal would act on.
func escapeControls(text string) string {
	return safetext.Terminal(strings.ReplaceAll(text, "\t", " "))
}

// displayWidth returns the width of text in a terminal.
func displayWidth(text string) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}
