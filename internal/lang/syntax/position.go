package syntax

import (
	"strings"
	"unicode/utf8"
)

// Source is the text of one statement, and where it starts in its script.
type Source struct {
	Text         string
	Line, Column int // from 1; columns count characters
}

// Pos is a place in a [Source]. The zero Pos, as in a tree that a program built, is no place.
type Pos struct {
	source *Source
	offset int
}

// Node is any part of a tree. A [Pos] is one too, so that errors can point at it.
type Node interface {
	Position() Pos
}

// Position returns p. Each node of a tree has this method by embedding its Pos.
func (p Pos) Position() Pos { return p }

// Offset returns how many bytes of the statement come before p.
func (p Pos) Offset() int { return p.offset }

// LineColumn returns p's place in the script, or zeros for no place. It scans the statement.
func (p Pos) LineColumn() (line, column int) {
	if p.source == nil {
		return 0, 0
	}
	before := p.source.Text[:p.offset]
	line, column = p.source.Line+strings.Count(before, "\n"), p.source.Column
	if i := strings.LastIndexByte(before, '\n'); i >= 0 {
		before, column = before[i+1:], 1
	}
	return line, column + utf8.RuneCountInString(before)
}
