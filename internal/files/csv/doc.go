// Package csv reads delimited files of nodes or edges, with a header or as an edge list, and
// writes them with neo4j-admin headers.
//
// [Read] finds the delimiter and the header (sniff.go, edgelist.go), infers the types that the
// header does not state from all rows (infer.go), and then parses chunks on all cores (rows.go).
package csv
