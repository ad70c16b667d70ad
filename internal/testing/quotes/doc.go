// Package quotes has the tests that hold work to its quote, and quotes near the work, with the workloads on
// public data that they share with the benchmark of work against time.
//
// The tests change the allowance of all quotes, and so run one at a time, in a package of their own.
package quotes
