// Package render writes results and plans as tables, CSV, JSON and Graphviz pictures.
//
// Rows stream: a writer holds a fixed amount of them, whatever their number. Only a drawing
// keeps all of its elements. A small result that fails prints nothing. Stored text stays
// text, whether a terminal, a spreadsheet or Graphviz reads the output.
package render
