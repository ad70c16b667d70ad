// Package data holds a graph as CSV tables that every system can load: one for the nodes
// of each label, and one for the edges of each type between two labels.
//
// Ids are integers, dense across the whole graph, and those of one table are consecutive.
// The peers use them as primary keys, and gstore as the text of its keys.
package data
