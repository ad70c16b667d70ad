// Package sumproduct counts the matches of a pattern without visiting them, so that a hub costs its degree
// and not a power of it.
//
// Inclusion and exclusion turn what must differ, and what must be absent, into a signed sum of terms: smaller
// patterns that nothing but their edges constrains. A term is a sum of products of factors, which are at first
// the lists of its edges, read once into memory. Its nodes are summed out one bag at a time, cheapest first, and
// each bag leaves a new factor. Equal bags, in one term or in several, are summed once, and nodes that can
// change places in a bag are visited in one order only.
package sumproduct
