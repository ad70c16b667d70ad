// Worktime shows how closely work follows time. It runs the everyday queries, the reads of LDBC's social network,
// chains of hops, and statements that are meant to take long on little work. It prints the time of a unit of work
// for each, and plots time against work.
//
//	go run -C bench ./cmd/worktime [-shared FOLDER] [-plot FILE.svg]   # docs/bounded.md
//
// Times are the processor's, for prepared statements on one core, less what it takes to run one that does nothing.
// It fails if the slowest unit takes more than 50 times the median.
package main
