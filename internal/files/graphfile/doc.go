// Package graphfile reads and writes the files that hold graphs.
//
// [Read] finds each source's format from its content: JSON Lines, delimited text
// with a neo4j-admin, Gremlin or plain header or with none, GraphML, and Parquet
// where a reader for it has been registered. The Write functions export a [Graph].
//
// A reader never guesses where a wrong guess would change the graph in silence. A
// row that it cannot read goes into its batch as a bad row, and the consumer decides
// whether to go on. What makes the rest of a file unreadable is an error. What it
// decided or left out is in the file's [Report].
//
// Memory does not grow with the size of a file. Whatever a writer accepts, the
// reader of that format gives back exactly; DOT, which is for drawing, has no reader.
package graphfile
