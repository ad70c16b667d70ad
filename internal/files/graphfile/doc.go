// Package graphfile finds the format of each source of an import from its content, and hands
// it to that format's reader: JSON Lines, GraphML, CSV and edge lists, and Parquet where a
// reader for it has been registered. A new format is a package with a Read, and a line in [Read]'s table.
//
// A reader never guesses where a wrong guess would change the graph in silence. A
// row that it cannot read goes into its batch as a bad row, and the consumer decides
// whether to go on. What makes the rest of a file unreadable is an error. What it
// decided or left out is in the file's report.
//
// Memory does not grow with the size of a file. Whatever a format's writer accepts, its
// reader gives back exactly. The tests here hold all formats to these rules.
package graphfile
