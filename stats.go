package gstore

import "time"

// Stats says how a statement was answered.
type Stats struct {
	Via   Via
	Views []string
	// Elapsed is the time spent on the statement, without that between calls of Next.
	Elapsed time.Duration
	Reads   Reads
	// Bound is set if the statement followed a bounded plan.
	Bound   *Bound
	Changes Changes
	// Work counts all four kinds of Reads, each row that a step of the plan makes, and each item that an expression builds or visits.
	Work int64
}

// Reads counts what a statement has read. Nothing in it is estimated.
type Reads struct {
	// Nodes counts ids taken from label sets, keys and property indexes; in a fetch plan, the
	// distinct candidates of each pattern node.
	Nodes int64 `json:"nodes"`
	// Edges counts entries of neighbour lists and index rows, and probes of single pairs.
	Edges int64 `json:"edges"`
	// View counts entries of extensions.
	View int64 `json:"view"`
	// Records counts look-ups of the key, labels or properties of something already fetched.
	Records int64 `json:"records"`
}

// Bound is the most nodes and edges that a statement reads. Each stops at the greatest int64.
type Bound struct {
	Nodes int64  `json:"nodes"`
	Edges int64  `json:"edges"`
	Holds string `json:"holds"` // HoldsAlways or HoldsNow
}

// For how long a [Bound] is good.
const (
	// HoldsAlways means that constraints alone give the bound.
	HoldsAlways = "always"
	// HoldsNow means that it rests on something measured, which a write may change.
	HoldsNow = "now"
)

// Changes counts what a statement has written.
type Changes struct {
	NodesCreated  int64 `json:"nodes_created"`
	NodesDeleted  int64 `json:"nodes_deleted"`
	EdgesCreated  int64 `json:"edges_created"`
	EdgesDeleted  int64 `json:"edges_deleted"`
	LabelsAdded   int64 `json:"labels_added"`
	LabelsRemoved int64 `json:"labels_removed"`
	PropertiesSet int64 `json:"properties_set"` // those removed included
}

func (c *Changes) add(more Changes) {
	c.NodesCreated += more.NodesCreated
	c.NodesDeleted += more.NodesDeleted
	c.EdgesCreated += more.EdgesCreated
	c.EdgesDeleted += more.EdgesDeleted
	c.LabelsAdded += more.LabelsAdded
	c.LabelsRemoved += more.LabelsRemoved
	c.PropertiesSet += more.PropertiesSet
}
