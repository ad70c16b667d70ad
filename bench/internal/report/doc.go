// Package report keeps the results of runs, judges them against their goals, and draws
// them as Markdown tables and an SVG chart.
//
// A goal is never called met on a missing figure, or on a time of gstore's that was cut off.
package report
