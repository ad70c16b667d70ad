package exec

import (
	"errors"
	"io"
	"iter"
	"sync"

	"github.com/gstore-db/gstore/exec/internal/clause"
	"github.com/gstore-db/gstore/exec/internal/solve"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Statement is a statement that has been parsed and checked. It plans when first run, and
// again when the schema changes.
type Statement struct {
	tree  syntax.Statement
	query *syntax.Query   // of a query, or of EXPLAIN
	view  *schema.Pattern // of CREATE VIEW
	kind  Kind

	mu   sync.Mutex
	idle [2][]*instance // by pool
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

// instance is a compiled query with its plans. It serves one execution at a time.
type instance struct {
	context solve.Context
	program *clause.Program

	warnings []string
	warnedAt uint64 // the epoch of warnings
}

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
		s.query, s.kind = tree.Query, Reads
	case *syntax.Show:
		s.kind = Reads
	case *syntax.Transaction:
		s.kind = [...]Kind{syntax.Begin: Begin, syntax.Commit: Commit, syntax.Rollback: Rollback}[tree.Action]
	case *syntax.CreateView:
		s.view, err = checkView(tree.Match)
	}
	if s.query != nil {
		var first *instance
		first, err = compile(s.query, schema.ViaAuto, nil)
		s.idle[0] = append(s.idle[0], first)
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

func compile(q *syntax.Query, via schema.Via, unknown func(param string) bool) (_ *instance, err error) {
	in := &instance{context: solve.Context{Via: via, Unknown: unknown}}
	in.program, err = clause.Compile(q, &in.context)
	return in, err
}

// Kind returns what the statement needs of its transaction.
func (s *Statement) Kind() Kind { return s.kind }

// String returns the statement in canonical form.
func (s *Statement) String() string { return syntax.Print(s.tree) }

// Errorf returns a [schema.ErrSyntax] that points at the statement.
func (s *Statement) Errorf(format string, args ...any) error {
	return syntax.Errorf(s.tree, format, args...)
}

// pool returns the idle instances that serve a way. Those for views alone are compiled differently.
func (s *Statement) pool(via schema.Via) *[]*instance {
	if via == schema.ViaViews {
		return &s.idle[1]
	}
	return &s.idle[0]
}

func (s *Statement) acquire(via schema.Via) (*instance, error) {
	s.mu.Lock()
	if idle := s.pool(via); len(*idle) > 0 {
		in := (*idle)[len(*idle)-1]
		*idle = (*idle)[:len(*idle)-1]
		s.mu.Unlock()
		return in, nil
	}
	s.mu.Unlock()
	return compile(s.query, via, nil)
}

func (s *Statement) release(in *instance) {
	const mostIdle = 64
	s.mu.Lock()
	defer s.mu.Unlock()
	if idle := s.pool(in.context.Via); len(*idle) < mostIdle {
		*idle = append(*idle, in)
	}
}
