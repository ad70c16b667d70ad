// Package acceptance holds tests only. Through the public API, they hold every way of
// answering to the reference matcher, and to published answers on public data.
package acceptance
