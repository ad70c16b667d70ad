// Bench measures gstore beside Kùzu, DuckDB, SQLite and Boost's VF2, checks that all give
// equal answers, and prints the table. Run it in this folder:
//
//	go run . -quick                        small graphs, about a minute
//	go run .                               graphs of 20M edges
//	go run . -rows lookup -systems gstore  one row again, against the peers' stored results
//	go run . -rows none -docs              write the stored results to ../docs
//
// It needs cgo, and for VF2 a C++ compiler. Graphs, databases and results stay in a work
// folder between runs. The flag -h lists the rest.
//
// The papers' experiments are in cmd/experiment, which needs no peer and no cgo.
package main
