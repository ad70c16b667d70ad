// Package image finds the nodes and pairs that take part in any match of a pattern, without
// enumerating its bindings. It is what a view stores.
package image
