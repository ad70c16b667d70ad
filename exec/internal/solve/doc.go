// Package solve answers one pattern of fixed length: it picks among the graph, views, a
// fetch plan and their mixtures, and runs the kernels on the sources that it picked.
//
// A [Matcher] plans once, and again when the store's epoch changes, when what it reads
// has grown or shrunk several times over, or when a number that its bound rests on does.
// Every way gives the same rows.
package solve
