// Package stoppable sorts in a way that a deadline can cut short.
package stoppable
