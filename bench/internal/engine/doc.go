// Package engine loads tables into each database, and runs statements on it through the
// thinnest layer that its Go binding has.
//
// Every statement that is timed returns one row of integers, so that no binding is charged
// for handing over rows. In the peers a table of edges has the columns src and dst.
package engine
