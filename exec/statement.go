package exec

import (
	"errors"
	"io"
	"iter"
	"sync"

	"github.com/gstore-db/gstore/exec/internal/bind"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/exec/internal/rule"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Statement is a statement that has been parsed and checked. It plans when first run, and
// again when the schema changes.
type Statement struct {
	tree    syntax.Statement
	query   *syntax.Query // of a query, or of EXPLAIN
	logical *plan.Query   // of that query, with the rules applied
	columns []string
	view    *schema.Pattern // of CREATE VIEW
	kind    Kind

	mu   sync.Mutex
	idle [schema.ViaMixed][]*instance // by what they were planned for
}

// Kind is what a statement needs of its transaction.
type Kind uint8

// The kinds. The last three are for whoever holds the transaction to carry out.
const (
	Reads Kind = iota
	Writes
	// Defines changes the catalog and nothing else.
	Defines
	Begin
	Commit
	Rollback
)

// Parse checks the text of one statement.
func Parse(text string) (*Statement, error) { return newStatement(syntax.Parse(text)) }

// ParseScript yields the statements of a script, which semicolons separate. It reads no
// further than it has yielded, and stops after an error.
func ParseScript(r io.Reader) iter.Seq2[*Statement, error] {
	return func(yield func(*Statement, error) bool) {
		for splitter := syntax.NewSplitter(r); ; {
			source, err := splitter.Next()
			if errors.Is(err, io.EOF) {
				return
			}
			var s *Statement
			if err == nil {
				s, err = newStatement(source.Parse())
			}
			if !yield(s, err) || err != nil {
				return
			}
		}
	}
}

func newStatement(tree syntax.Statement, err error) (*Statement, error) {
	if err != nil {
		return nil, err
	}
	s := &Statement{tree: tree, kind: Defines}
	switch tree := tree.(type) {
	case *syntax.Query:
		if s.query, s.kind = tree, Reads; tree.Writes() {
			s.kind = Writes
		}
	case *syntax.Explain:
		if s.query, s.kind = tree.Query, Reads; tree.Profile && s.query.Writes() {
			s.kind = Writes
		}
	case *syntax.Show:
		s.kind = Reads
	case *syntax.Transaction:
		s.kind = [...]Kind{syntax.Begin: Begin, syntax.Commit: Commit, syntax.Rollback: Rollback}[tree.Action]
	case *syntax.CreateView:
		s.view, err = checkView(tree.Match)
	}
	if s.query != nil {
		if s.logical, err = bind.Query(s.query); err == nil {
			rule.Apply(s.logical)
			for _, column := range s.logical.Columns {
				s.columns = append(s.columns, column.Name)
			}
		}
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// checkView also makes sure that the stored definition will read back.
func checkView(m *syntax.Match) (*schema.Pattern, error) {
	p, err := lower.Match(m, lower.Outer{})
	if err != nil {
		return nil, err
	}
	return lower.Parse(lower.Text(p))
}

// Kind returns what the statement needs of its transaction.
func (s *Statement) Kind() Kind { return s.kind }

// String returns the statement in canonical form.
func (s *Statement) String() string { return syntax.Print(s.tree) }

// Errorf returns a [schema.ErrSyntax] that points at the statement.
func (s *Statement) Errorf(format string, args ...any) error {
	return syntax.Errorf(s.tree, format, args...)
}
