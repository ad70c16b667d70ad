// Package schema is gstore's vocabulary: values, patterns, conditions and their
// implication, access constraints, limits and errors.
//
// Programs that embed gstore want the root package, which declares all that they need of this one.
//
// It does no I/O. A [Value] is immutable, and so is a [Pattern] once it has been
// handed to another package, so both may be shared between goroutines.
package schema
