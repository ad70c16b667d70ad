// Experiment repeats two of the papers' experiments on graphs that are given as files, and prints
// the figures as Markdown tables.
//
//	go run -C bench ./cmd/experiment [-data FOLDER] approximate   # docs/approximate.md
//	go run -C bench ./cmd/experiment [-data FOLDER] bounded       # docs/bounded.md
//
// Each graph is a folder under FOLDER, with nodes.csv and edges.csv. All but the times follow from
// the seed. It fails if an approximation is unsound.
package main
