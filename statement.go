package gstore

import (
	"context"
	"io"
	"iter"
	"strings"

	"github.com/gstore-db/gstore/exec"
)

// Statement is a statement of a script, parsed and checked. It belongs to no database.
type Statement struct{ exec *exec.Statement }

// ParseScript yields the statements of a script, which semicolons separate. It reads no
// further than it has yielded, and stops after an error. A [Session] runs them.
func ParseScript(r io.Reader) iter.Seq2[*Statement, error] {
	return func(yield func(*Statement, error) bool) {
		for s, err := range exec.ParseScript(r) {
			if err != nil {
				yield(nil, err)
			} else if !yield(&Statement{s}, nil) {
				return
			}
		}
	}
}

// Writes reports whether the statement needs a database that is open for writing. BEGIN does.
func (s *Statement) Writes() bool { return s.exec.Kind() != exec.Reads && s.exec.Kind() <= exec.Begin }

// String returns the statement in canonical form.
func (s *Statement) String() string { return s.exec.String() }

func parseAll(r io.Reader) (all []*exec.Statement, err error) {
	for s, err := range exec.ParseScript(r) {
		if err != nil {
			return nil, err
		}
		all = append(all, s)
	}
	return all, nil
}

// parse keeps short statements, so that a loop that repeats one does not plan it again.
func (db *DB) parse(text string) (*Statement, error) {
	const mostKept, longestKept = 256, 4096
	db.mu.Lock()
	s := db.parsed[text]
	db.mu.Unlock()
	if s != nil {
		return s, nil
	}
	parsed, err := exec.Parse(text)
	if err != nil {
		return nil, err
	}
	if s = (&Statement{parsed}); len(text) <= longestKept {
		db.mu.Lock()
		defer db.mu.Unlock()
		if db.parsed == nil || len(db.parsed) == mostKept {
			db.parsed = map[string]*Statement{}
		}
		db.parsed[text] = s
	}
	return s, nil
}

func (db *DB) execScript(script string, run func(*Statement) (*Rows, error)) (total Changes, err error) {
	statements := ParseScript(strings.NewReader(script))
	if !strings.Contains(script, ";") && strings.TrimSpace(script) != "" {
		statements = func(yield func(*Statement, error) bool) { yield(db.parse(script)) }
	}
	for s, err := range statements {
		var changes Changes
		if err == nil {
			changes, err = discard(run(s))
		}
		if err != nil {
			return total, err
		}
		total.add(changes)
	}
	return total, nil
}

func discard(rows *Rows, err error) (Changes, error) {
	if err != nil {
		return Changes{}, err
	}
	for more := true; more; {
		more = rows.Next()
	}
	return rows.Stats().Changes, rows.Err()
}

// Stmt is a prepared statement. It plans when first run, and again when the schema changes.
// It holds nothing that needs closing.
type Stmt struct {
	statement *Statement
	run       func(context.Context, *Statement, []QueryOption) (*Rows, error)
}

// Prepare parses and checks one statement.
func (db *DB) Prepare(text string) (*Stmt, error) {
	s, err := exec.Parse(text)
	if err != nil {
		return nil, err
	}
	return &Stmt{&Statement{s}, db.run}, nil
}

// Query runs the statement, as [DB.Query] does.
func (s *Stmt) Query(ctx context.Context, options ...QueryOption) (*Rows, error) {
	return s.run(ctx, s.statement, options)
}

// Exec runs the statement, drops its rows, and returns what it changed.
func (s *Stmt) Exec(ctx context.Context, options ...QueryOption) (Changes, error) {
	return discard(s.Query(ctx, options...))
}
