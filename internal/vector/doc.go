// Package vector holds the values of many rows in typed columns, for operators and expressions to work on at once.
//
// # Invariants
//
//   - A vector holds no list, map or path unless it is constant, so its size follows its length.
//   - Whoever makes a vector or a batch owns it. Others only read it, and only until its maker is called again.
//   - The form of a vector may depend on what is cached. No result, and no count of work, may depend on the form.
package vector
