package price

import (
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// What one quote may read of the data, and the prices of domains and filters.

// Endless stands for every amount that is too great to tell. It is above the greatest int64.
const Endless = 1e19

// Allowance is what one quote may do.
type Allowance struct {
	// Entries is how many it reads in all. Looking ahead may take some of them, and a trial run has the rest.
	Entries, LookAhead int64
	// TrialWork ends a trial run that reads few entries and does much with them. With 0 there is no trial.
	TrialWork int64
}

// Allowed is the allowance of every quote. Tests lower it, as a trial would hide the prices on their small graphs.
var Allowed = Allowance{Entries: 1000, LookAhead: 800, TrialWork: 8000}

// Survey is one quote's view of the data.
type Survey struct {
	// Left is how many more entries may be read to look ahead.
	Left float64
	// Workers is how many goroutines may share large work, each with sources of its own.
	Workers float64
	// Written says that the statement has written by now, so that looking ahead tells nothing. It has
	// made or changed at most so many nodes, and made so many edges.
	Written            bool
	NewNodes, NewEdges float64
	// Bulk is the most ids that the run may take from the store in one piece, before a limit could stop it.
	Bulk float64

	// Conditions returns the work of testing one element.
	Conditions func([]schema.Condition) float64
	// Varies tells the parameters whose values change from row to row, and Items how long a list each may be.
	Varies func(param string) bool
	Items  func(param string) float64
	// Histogram, if it returns one, gives the most entries that k lists of a type have in a direction.
	Histogram func(edgeType uint32, direction schema.Direction) func(k float64) float64

	lengths map[listKey]float64
	lists   map[listKey][]uint32
}

// Afford takes some entries from the allowance, if it has them.
func (s *Survey) Afford(entries float64) bool {
	if s.Written || entries > s.Left {
		return false
	}
	s.Left -= entries
	return true
}

// Filter is the price of a [match.NodeFilter]: the work of testing n nodes in all, where what it keeps is made so many times.
type Filter func(n, copies float64) float64

// Domain is the price of a [match.Domain].
type Domain struct {
	Size float64
	// Varies says that each start may have other members, of which Size is the most for one.
	Varies bool
	// Scans is the work of going through all members so many times.
	Scans, Tests Filter
	// Members, if set, returns the members if they are cheap to find.
	Members func() ([]uint32, bool)
}

// Priced is implemented by a domain or a filter of nodes that has a price. A filter sets only Tests.
type Priced interface{ Price(*Survey) Domain }

// Each returns the price of what takes the same work each time.
func Each(work float64) Filter { return func(n, _ float64) float64 { return n * work } }

// Of returns the price of a domain or a filter.
func (s *Survey) Of(d match.NodeFilter) Domain {
	switch d := d.(type) {
	case Priced:
		return d.Price(s)
	case *match.Set:
		return Domain{Size: float64(d.Len()) + s.NewNodes, Scans: Each(s.NewNodes), Tests: Each(0)}
	}
	return Domain{Size: Endless, Scans: Each(Endless), Tests: Each(Endless)}
}

// Values returns the spread of a node that goes through the domain once for each of some rows.
func (d Domain) Values(rows float64) *Spread {
	if d.Members != nil {
		if ids, ok := d.Members(); ok {
			return Listed(ids, rows)
		}
	}
	return &Spread{Rows: min(rows*d.Size, Endless), Distinct: d.Distinct(rows), Most: rows}
}

// Distinct returns the most members over so many starts.
func (d Domain) Distinct(starts float64) float64 {
	if d.Varies {
		return min(starts*d.Size, Endless)
	}
	return d.Size
}
