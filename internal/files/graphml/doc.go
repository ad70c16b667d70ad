// Package graphml reads GraphML as networkx, Gephi, igraph, yEd, APOC and TinkerPop write it, and
// writes it as TinkerPop does. The reader streams, and never expands an entity.
package graphml
