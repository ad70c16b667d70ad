// Package dot writes a graph for Graphviz to draw. It has no reader.
package dot
