// Package views keeps materialised views, finds those that serve a query, and brackets
// the answer where they do not suffice.
//
// Programs that embed gstore want the root package, whose statements create and use views.
//
// It follows three papers: "Answering Pattern Queries Using Views" by Wenfei Fan, Xin
// Wang and Yinghui Wu; "Revisited Containment for Graph Patterns" by Houari Mahfoud; and
// "Approximating Graph Pattern Queries Using Views" by Jia Li, Yang Cao and Xudong Liu.
// docs/views.md lists where it departs from them.
//
// An extension holds a set for each of the view's nodes, and for each edge the pairs, by
// type and direction. After every commit, the extension of a view that is not stale equals
// a recomputation.
//
// In the simulation modes an extension is stored without the rule that one node with no
// match empties the whole. It is then still a superset of the answer, and a write that
// gives that node its first match need not bring in everything else at once. The matches
// of each predicate are stored for the same reason.
package views
