// Package ingest is what readers of graph files and writers of databases share:
// batches of records that know where they came from, the error that names a bad
// row, and a way to work on all cores without losing the order of the input.
//
// Batches arrive in the order of the input whatever the number of cores, so the
// same files always give the same database and the same first error.
package ingest
