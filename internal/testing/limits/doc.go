// Package limits has only tests, of the promises in docs/guarantees.md on a statement's memory and time.
//
// They run every function, operator and clause through the public API. Time is the processor time of the
// statement's thread, which a busy machine does not stretch, so they need Linux.
package limits
