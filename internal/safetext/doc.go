// Package safetext writes stored text so that it stays text: a terminal does not
// obey it, a spreadsheet does not run it, and CSV and DOT do not take it for syntax.
//
// Every output of gstore that shows keys, names or values goes through it.
package safetext
