package schema

import "errors"

// The classes of error that gstore returns. Test for them with [errors.Is]; the
// error that wraps one names the place and the cause.
var (
	// ErrSyntax means that query text is malformed, meaningless or unsupported.
	ErrSyntax = errors.New("invalid query")
	// ErrUnsupported marks valid openCypher that gstore does not run. Such an error is also an ErrSyntax.
	ErrUnsupported = errors.New("unsupported")
	// ErrEvaluation means that an expression failed on the values that it met.
	ErrEvaluation = errors.New("cannot evaluate")
	// ErrNotFound means that a file, node, edge, constraint, index or view does not exist.
	ErrNotFound = errors.New("not found")
	// ErrExists means that a file, key or name is already taken.
	ErrExists = errors.New("already exists")
	// ErrConstraint means that a write would break a constraint or leave an edge without an end.
	ErrConstraint = errors.New("constraint violated")
	// ErrRefused means that the chosen way cannot answer a query, or that a budget was passed.
	ErrRefused = errors.New("refused")
	// ErrLimit means that input passes one of the fixed limits.
	ErrLimit = errors.New("limit exceeded")
	// ErrLocked means that another process holds the file.
	ErrLocked = errors.New("database is locked")
	// ErrDamaged means that the file is not a whole gstore database.
	ErrDamaged = errors.New("database is damaged")
	// ErrNewerFormat means that a later release wrote the file.
	ErrNewerFormat = errors.New("database has a newer format")
	// ErrReadOnly means that a write was tried on a read-only database or transaction.
	ErrReadOnly = errors.New("read-only")
	// ErrClosed means that a database, transaction or result was used after its end.
	ErrClosed = errors.New("closed")
)
