// Package access has the access paths of one pattern of fixed length: the graph, views, a fetch plan and
// their mixtures. It picks among them by cost, and runs the kernels on the sources that it picked.
//
// A [Matcher] plans once, and again when the store's epoch changes, when what it reads
// has grown or shrunk several times over, or when a number that its bound rests on does.
// Every access path gives the same rows, and the same errors.
package access
