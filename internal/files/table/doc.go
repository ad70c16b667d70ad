// Package table turns the rows of any table into nodes or edges.
//
// A [Mapping] gives each column its role and format, from a neo4j-admin, Gremlin or plain header
// and from the options. A [RowBuilder] makes a record of each row. Formats whose cells are text
// drive it themselves; those whose cells have types give [TypedRows] to [ReadTyped].
package table
