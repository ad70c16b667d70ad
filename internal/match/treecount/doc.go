// Package treecount counts the matches of a tree pattern from its leaves up, with one pass in
// order over the lists of each edge. Where most nodes take part, that beats following them one by one.
package treecount
