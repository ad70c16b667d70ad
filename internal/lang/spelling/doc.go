// Package spelling finds the known name that a mistyped one most likely means.
//
// Its answer depends on the names alone, and not on their order.
package spelling
