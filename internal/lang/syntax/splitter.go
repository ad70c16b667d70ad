package syntax

import (
	"bufio"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/schema"
)

// Splitter cuts a script into statements at each semicolon that is outside strings,
// backticks and comments. It holds one statement at a time, and never waits for
// input beyond the semicolon that ends it.
type Splitter struct {
	in           *bufio.Reader
	line, column int // of the next character
	err          error
	unfinished   bool // the input ended inside a statement or a comment
}

// NewSplitter returns a Splitter that reads r.
func NewSplitter(r io.Reader) *Splitter {
	return &Splitter{in: bufio.NewReader(r), line: 1, column: 1}
}

// Next returns the next statement that is not empty, without its semicolon, which
// the last may lack. After that it returns [io.EOF]. Any error is final.
func (s *Splitter) Next() (Source, error) {
	for s.err == nil {
		var c statementScanner
		s.err = s.fill(&c)
		if errors.Is(s.err, io.EOF) {
			s.unfinished = c.started
		} else if s.err != nil {
			break
		}
		if c.started {
			return c.source(), nil
		}
	}
	return Source{}, s.err
}

// Incomplete reports whether a shell should read on: text ends inside a comment, or
// in a statement that has no semicolon yet.
func Incomplete(text string) bool {
	s := NewSplitter(strings.NewReader(text))
	for {
		if _, err := s.Next(); err != nil {
			return s.unfinished
		}
	}
}

// fill feeds c up to the next semicolon.
func (s *Splitter) fill(c *statementScanner) error {
	for {
		r, size, err := s.in.ReadRune()
		if err != nil {
			// An unclosed comment or a lone slash is passed on, for the parser to refuse.
			c.started = c.started || c.state == inBlockComment || c.state == afterStar || c.state == afterSlash
			return err
		}
		if !c.started && c.state == inCode {
			c.text, c.line, c.column = c.text[:0], s.line, s.column
		}
		if s.column++; r == '\n' {
			s.line, s.column = s.line+1, 1
		} else if r == byteOrderMark {
			s.column--
		}
		if c.advance(r) {
			return nil
		}
		if r == utf8.RuneError && size == 1 {
			c.text = append(c.text, 0xFF) // stays invalid, for the parser to refuse
		} else {
			c.text = utf8.AppendRune(c.text, r)
		}
		if len(c.text) > schema.MaxStatementBytes {
			source := c.source()
			return tooLong(Pos{source: &source})
		}
	}
}

type scanState uint8

const (
	inCode scanState = iota
	afterSlash
	inLineComment
	inBlockComment
	afterStar
	inQuotes
	afterBackslash
)

// statementScanner gathers one statement. Until that has started, text holds only the current comment.
type statementScanner struct {
	text         []byte
	line, column int
	started      bool
	state        scanState
	quote        rune
}

func (c *statementScanner) source() Source { return Source{string(c.text), c.line, c.column} }

// advance reports whether r ends the statement.
func (c *statementScanner) advance(r rune) bool {
	switch c.state {
	case inCode:
		return c.code(r)
	case afterSlash:
		switch r {
		case '/':
			c.state = inLineComment
		case '*':
			c.state = inBlockComment
		default:
			c.state, c.started = inCode, true
			return c.code(r)
		}
	case inLineComment:
		if r == '\n' {
			c.state = inCode
		}
	case inBlockComment, afterStar:
		switch {
		case r == '/' && c.state == afterStar:
			c.state = inCode
		case r == '*':
			c.state = afterStar
		default:
			c.state = inBlockComment
		}
	case inQuotes:
		if r == c.quote {
			c.state = inCode
		} else if r == '\\' && c.quote != '`' {
			c.state = afterBackslash
		}
	case afterBackslash:
		c.state = inQuotes
	}
	return false
}

func (c *statementScanner) code(r rune) bool {
	switch {
	case r == '/':
		c.state = afterSlash
	case r == '\'' || r == '"' || r == '`':
		c.state, c.quote, c.started = inQuotes, r, true
	case r != ';' && !isBlank(r):
		c.started = true
	}
	return r == ';'
}
