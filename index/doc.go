// Package index keeps the tables S -> (l, N) of constraints and indexes, and plans the
// queries that they bound.
//
// Programs that embed gstore want the root package, whose statements create and use these tables.
//
// It follows "Making Pattern Queries Bounded in Big Graphs" by Yang Cao, Wenfei Fan and
// Ruizhe Huang. [Planner.Plan] is the paper's EBChk and QPlan and their simulation forms,
// and [Extend] is EEChk.
//
// After every commit each table equals a rebuild, its measured N is exact, and no
// constraint's N is passed. A fetch plan never reads more than its bound.
//
// A bound that rests only on constraints is a product of their N. Any other is taken from the
// histograms of row lengths, and [Planner.Revise] keeps it true as the data changes.
//
// A table stores no rows that the store already has. With an empty S, the label's set
// is the table. With one typed and directed member, a node's list in the adjacency is
// its row; only the exceptions, whose lists also hold nodes of other labels, are stored.
//
// A table on properties, or with an ORDER BY, is also kept in order. Its entries are written here,
// and read through the internal package ordered.
package index
