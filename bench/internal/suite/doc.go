// Package suite defines the work that is measured: the graphs, the queries in each
// system's formulations, and the targets.
//
// Graphs and databases are built when first needed, and kept in a work folder. Gstore
// runs each query as a user would write it, while a peer is given every formulation that
// has been found to compete.
package suite
