package syntax

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/schema"
)

// Parse reads one statement, which may end in a semicolon.
func Parse(text string) (Statement, error) { return Source{text, 1, 1}.Parse() }

// Parse is [Parse] with positions that point into the script.
func (s Source) Parse() (Statement, error) { return parse(s, (*parser).statement) }

// ParseExpr reads one expression.
func ParseExpr(text string) (Expr, error) { return parse(Source{text, 1, 1}, (*parser).expr) }

// ParseMatch reads one MATCH clause, as a view holds it. RETURN MATCHES may follow.
func ParseMatch(text string) (*Match, error) {
	return parse(Source{text, 1, 1}, func(p *parser) *Match {
		m := p.match()
		p.accept("RETURN", "MATCHES")
		return m
	})
}

func parse[T Node](source Source, rule func(*parser) T) (T, error) {
	var none T
	if len(source.Text) > schema.MaxStatementBytes {
		return none, tooLong(Pos{source: &source})
	}
	if !utf8.ValidString(source.Text) {
		return none, Errorf(Pos{&source, firstInvalidByte(source.Text)}, "the text is not valid UTF-8")
	}
	p := &parser{source: &source, lastVariable: -1}
	p.tokens, p.fault = lex(source.Text)
	tree := rule(p)
	if p.accept(";") && p.kind(0) != endToken {
		p.failf(p.pos(), "only one statement is allowed here")
	}
	if p.kind(0) != endToken {
		p.expected("the end of the statement")
	}
	if p.err == nil {
		p.err = checkTree(tree)
	}
	if p.err != nil {
		return none, p.err
	}
	return tree, nil
}

func tooLong(at Pos) error {
	return limitf(at, "a statement may be at most %d MiB long", schema.MaxStatementBytes>>20)
}

func firstInvalidByte(text string) int {
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)) {
			return i
		}
	}
	return len(text)
}

// parser descends recursively. It keeps its first error and then stands at the last
// token, where every loop ends, so rules need not check for failure. What they
// return after one is thrown away.
type parser struct {
	source *Source
	tokens []token
	fault  string // what is wrong at a faultToken
	next   int
	err    error

	depth        int
	lastVariable int    // the token most recently read as a variable in an expression
	matchesName  string // the spelling of a variable called "matches", once one is declared
}

func (p *parser) token(ahead int) token    { return p.tokens[min(p.next+ahead, len(p.tokens)-1)] }
func (p *parser) kind(ahead int) tokenKind { return p.token(ahead).kind }
func (p *parser) pos() Pos                 { return Pos{p.source, int(p.token(0).start)} }

func (p *parser) text(ahead int) string {
	t := p.token(ahead)
	return p.source.Text[t.start:t.end]
}

// take passes a token and returns its text.
func (p *parser) take() string {
	text := p.text(0)
	p.next = min(p.next+1, len(p.tokens)-1)
	return text
}

// is reports whether a token is this symbol or keyword. Equal lengths rule out folding beyond ASCII.
func (p *parser) is(ahead int, want string) bool {
	text := p.text(ahead)
	return len(text) == len(want) && strings.EqualFold(text, want)
}

func (p *parser) isOneOf(ahead int, wants ...string) bool {
	return slices.ContainsFunc(wants, func(want string) bool { return p.is(ahead, want) })
}

func (p *parser) isName(ahead int) bool {
	return p.kind(ahead) == wordToken || p.kind(ahead) == quotedNameToken
}

// pastGroup returns how far ahead the token after a bracketed group is. An unclosed group has no end.
func (p *parser) pastGroup(ahead int) int {
	if closer := int(p.token(ahead).closer); closer > 0 {
		return closer + 1 - p.next
	}
	return len(p.tokens)
}

// accept passes the next tokens if they are exactly these.
func (p *parser) accept(sequence ...string) bool {
	for i, want := range sequence {
		if !p.is(i, want) {
			return false
		}
	}
	p.next += len(sequence)
	return true
}

func (p *parser) expect(sequence ...string) {
	for _, want := range sequence {
		switch {
		case p.accept(want):
		case wordSize(want) > 0:
			p.expected(want)
		default:
			p.expected("'" + want + "'")
		}
	}
}

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
	p.next = len(p.tokens) - 1
}

func (p *parser) failf(at Node, format string, args ...any) {
	if p.err == nil {
		p.fail(Errorf(at, format, args...))
	}
}

func (p *parser) unsupported(at Node, what string) {
	if p.err == nil {
		p.fail(Unsupportedf(at, "%s", what))
	}
}

// expected fails at the next token.
func (p *parser) expected(what string) {
	if p.err != nil {
		return
	}
	if p.lastVariable >= 0 && p.lastVariable == p.next-1 && p.isOneOf(-1, followsExpression...) {
		// In "WHERE RETURN n", the keyword was taken for a variable and n is not to blame.
		p.next, what = p.lastVariable, "an expression"
	}
	found := Shorten(p.text(0))
	switch p.kind(0) {
	case faultToken:
		p.failf(p.pos(), "%s", p.fault)
		return
	case endToken:
		found = "the end of the statement"
	case symbolToken:
		found = fmt.Sprintf("'%s'", found)
	}
	if advice := commonMistakes[foldCase(p.text(0))]; advice != "" {
		found += "; " + advice
	}
	p.failf(p.pos(), "expected %s, found %s", what, found)
}

// separated reads one or more items with commas between them.
func separated[T any](p *parser, item func() T) []T {
	items := []T{item()}
	for p.accept(",") {
		items = append(items, item())
	}
	return items
}

// enclosed reads any number of items with commas between them, and the closing bracket.
func (p *parser) enclosed(closer string, item func()) {
	if p.accept(closer) {
		return
	}
	item()
	for p.accept(",") {
		item()
	}
	if !p.accept(closer) {
		p.expected("',' or '" + closer + "'")
	}
}
