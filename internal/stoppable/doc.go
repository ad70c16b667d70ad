// Package stoppable sorts, allocates and calls in ways that a deadline can cut short.
package stoppable
