package expr

import (
	"errors"
	"fmt"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// The classes of [Error], besides [schema.ErrLimit], and [schema.ErrNotFound] for a deleted element.
// Each is a [schema.ErrEvaluation].
var (
	ErrType       = fmt.Errorf("%w: wrong type", schema.ErrEvaluation)
	ErrArithmetic = fmt.Errorf("%w: arithmetic error", schema.ErrEvaluation)
	ErrArgument   = fmt.Errorf("%w: invalid argument", schema.ErrEvaluation)
)

// Error is a failure of evaluation. It depends on the data, so it is not a [schema.ErrSyntax].
type Error struct {
	Pos     syntax.Pos
	Class   error
	Message string
}

// Error returns the place, if it is known, and the cause.
func (e *Error) Error() string {
	if line, column := e.Pos.LineColumn(); line > 0 {
		return fmt.Sprintf("line %d, column %d: %s", line, column, e.Message)
	}
	return e.Message
}

// Unwrap returns the class.
func (e *Error) Unwrap() error { return e.Class }

// null is the value beside every error, as well as a result.
var null schema.Value

// failf returns an error with no place yet.
func failf(class error, format string, args ...any) error {
	return &Error{Class: class, Message: fmt.Sprintf(format, args...)}
}

// withPosition gives an error of this package its position, unless it has one.
func withPosition(at syntax.Pos, err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*Error](err); ok && e.Pos == (syntax.Pos{}) {
		e.Pos = at
	}
	return err
}

// typeMismatch is the one wording of a wrong type, whether compiling or evaluating finds it.
func typeMismatch(user string, want, got Type) string {
	return fmt.Sprintf("%s needs %s, not %s", user, want, got)
}

// WrongType returns the error for a value that is not what its user needs.
func WrongType(user string, want Type, got schema.Value) error {
	return &Error{Class: ErrType, Message: typeMismatch(user, want, TypeOf(got))}
}

// quoted returns v as a message quotes it.
func quoted(v schema.Value) string {
	if v.Kind() == schema.KindString {
		v = schema.StringValue(syntax.Shorten(v.Text()))
	}
	return v.String()
}
