package gstore

import (
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/syntax"
	"github.com/gstore-db/gstore/schema"
)

// The classes of error. Test for them with [errors.Is].
var (
	// ErrSyntax means that query text is malformed, meaningless or unsupported. See [SyntaxError].
	ErrSyntax = schema.ErrSyntax
	// ErrUnsupported marks valid openCypher that gstore does not run. It is also an ErrSyntax.
	ErrUnsupported = schema.ErrUnsupported
	// ErrNotFound means that a file, node, edge, constraint, index or view does not exist.
	ErrNotFound = schema.ErrNotFound
	// ErrExists means that a file, key or name is already taken.
	ErrExists = schema.ErrExists
	// ErrConstraint means that a write would break a constraint (see [ConstraintError]),
	// repeat a key, or leave an edge without an end.
	ErrConstraint = schema.ErrConstraint
	// ErrRefused means that the chosen [Via] cannot serve, or that [MaxReads], [MaxMemory] or [Timeout] was passed.
	ErrRefused = schema.ErrRefused
	// ErrLimit means that input passes one of the fixed limits, such as the length of a key.
	ErrLimit = schema.ErrLimit
	// ErrLocked means that another process holds the file.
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

type (
	// SyntaxError is a fault in query text. It has the fields Line, Column, Message and
	// Excerpt, which is the text around the place with a caret under it.
	SyntaxError = syntax.Error
	// ConstraintError names the constraint that a write would break, and the nodes that break it.
	ConstraintError = index.ConstraintError
)
