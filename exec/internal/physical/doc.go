// Package physical decides how a logical plan is read from one database.
//
// Each pattern becomes a line of steps that bind its parts: joins, seeks in ordered indexes, stored
// counts, hash joins and path searches. Of the orders in which that can be done it takes the cheapest under the
// pattern's demand. Facts pass the other way: about how many rows there are, and whether they come in order. All
// other steps stay as they are, except that a sort goes if an index has done its work.
//
// The bound of a statement and both forms of explain are walks over the result. Package operator runs it.
//
// # Invariants
//
//   - A plan serves one execution at a time, and any number in turn until it is [Plan.Stale].
//   - It is right for any data and any values of the parameters. Estimates decide only its cost.
//   - Every step keeps the order of its input, except a sort and a [Seek] that merges.
//   - A condition that fails lets its row pass, marked, until the [Raise] that ends its pattern.
package physical
