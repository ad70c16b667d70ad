package ingest

import (
	"fmt"

	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// RowError says where an input is wrong, and why.
type RowError struct {
	File   string
	Line   int64
	Column string // a column's name or number; empty if the whole row is at fault
	Text   string // the row, where that is known
	Err    error
}

func (e *RowError) Error() string {
	place := fmt.Sprintf("%s, line %d", e.File, e.Line)
	if e.Column != "" {
		place += ", column " + e.Column
	}
	return safetext.Terminal(place) + ": " + e.Err.Error()
}

func (e *RowError) Unwrap() error { return e.Err }

// ErrorAt returns the error for a row of f.
func (f *File) ErrorAt(at Origin, column string, cause error) *RowError {
	return &RowError{File: f.Name, Line: at.Line, Column: column, Text: at.Text, Err: cause}
}

// DuplicateKey returns the error for a node whose key is taken. Holder says by what.
func (f *File) DuplicateKey(at Origin, key, holder string) *RowError {
	return f.ErrorAt(at, f.KeyColumn, fmt.Errorf("duplicate key: the node %s %w %s", safetext.Excerpt(key), schema.ErrExists, holder))
}

// UnknownEnd returns the error for an edge whose source, or else whose target, is no node's key.
func (f *File) UnknownEnd(at Origin, key string, isSource bool) *RowError {
	end, column := "target", f.TargetColumn
	if isSource {
		end, column = "source", f.SourceColumn
	}
	return f.ErrorAt(at, column, fmt.Errorf("unknown %s: the node %s was %w", end, safetext.Excerpt(key), schema.ErrNotFound))
}

// Rejecter is told of each bad row, which is then left out. If it is nil, the
// first bad row ends the import.
type Rejecter func(*RowError) error

// Reject returns nil if the import may go on without the row.
func (r Rejecter) Reject(bad *RowError) error {
	if r == nil {
		return bad
	}
	return r(bad)
}
