// Package price has what the parts of a quote share: upper limits on rows, on how their values are spread, and on
// the lists that lead on from them, with a small allowance of reads to look ahead.
//
// Each kernel and each source prices itself, in a file beside its code.
//
// # Invariants
//
//   - Every figure is an upper limit. Looking ahead only lowers one, so a quote holds however little is allowed.
//   - Figures are floats, as they are products of many factors. One that is kept stops at [Endless].
//   - A source that has no price is priced at [Endless].
package price
