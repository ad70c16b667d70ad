package gstore

import (
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// The classes of error. Test for them with [errors.Is].
var (
	// ErrSyntax means that query text is malformed, meaningless or unsupported. See [SyntaxError].
	ErrSyntax = schema.ErrSyntax
	// ErrUnsupported marks valid openCypher that gstore does not run. It is also an ErrSyntax.
	ErrUnsupported = schema.ErrUnsupported
	// ErrEvaluation means that an expression failed on the values that it met: one of the wrong
	// type, an overflow, a division by zero, or an argument that a function does not take.
	ErrEvaluation = schema.ErrEvaluation
	// ErrNotFound means that a file, node, edge, constraint, index or view does not exist.
	ErrNotFound = schema.ErrNotFound
	// ErrExists means that a file, key or name is already taken.
	ErrExists = schema.ErrExists
	// ErrConstraint means that a write would break a constraint (see [ConstraintError]),
	// repeat a key, or leave an edge without an end.
	ErrConstraint = schema.ErrConstraint
	// ErrRefused means that the chosen [Via] cannot serve, or that [MaxReads], [MaxWork], [MaxQuote], [MaxMemory] or [Timeout] was passed.
	ErrRefused = schema.ErrRefused
	// ErrLimit means that input passes one of the fixed limits, such as the length of a key.
	ErrLimit = schema.ErrLimit
	// ErrLocked means that another process, or another handle in this one, holds the file.
	ErrLocked = schema.ErrLocked
	// ErrDamaged means that the file is not a whole gstore database.
	ErrDamaged = schema.ErrDamaged
	// ErrNewerFormat means that a later release wrote the file.
	ErrNewerFormat = schema.ErrNewerFormat
	// ErrReadOnly means that a write was tried on a read-only database or transaction.
	ErrReadOnly = schema.ErrReadOnly
	// ErrClosed means that a database, transaction or result was used after its end.
	ErrClosed = schema.ErrClosed
)

// SyntaxError is a fault in query text. A *SyntaxError is an [ErrSyntax]. Its fields are
//
//	Line, Column int    // from 1; both 0 if the place is unknown
//	Message      string
//	Excerpt      string // two lines: the text around the place, and a caret under it
type SyntaxError = syntax.Error

// ConstraintError says how a write would break a constraint. A *ConstraintError is an
// [ErrConstraint]. Its fields are
//
//	Constraint string   // its name
//	Limit      uint64   // its N
//	Count      uint64   // the least N that would hold
//	Tuple      []string // the keys of the nodes that fill S
//	Nodes      []string // the keys of the first few nodes that were counted
//	Edges      [][2]string // or, of the first few edges, those of the source and target
type ConstraintError = index.ConstraintError
