package match

// Arc is an edge as seen from one of its ends.
type Arc struct {
	Edge        int
	Reversed    bool // whether From is the edge's right end
	From, To    int
	Out, Back   Lists
	FanOut      float64 // the mean length of a list of Out
	FanBack     float64
	Owners      float64 // among how many nodes the lists of Out are spread
	targets     float64
	Probability float64 // that a node for From and one for To are joined
}

// NewArc returns the edge at a position of edges, as seen from its left end.
func NewArc(edges []Edge, i int) Arc {
	e := &edges[i]
	lefts, rights := max(1, e.Lefts), max(1, e.Rights)
	return Arc{i, false, e.Left, e.Right, e.Forward, e.Backward, e.Pairs / lefts, e.Pairs / rights, lefts, rights, min(1, e.Pairs/lefts/rights)}
}

// Reverse returns the edge as seen from its other end.
func (a Arc) Reverse() Arc {
	return Arc{a.Edge, !a.Reversed, a.To, a.From, a.Back, a.Out, a.FanBack, a.FanOut, a.targets, a.Owners, a.Probability}
}

// IsSkewed reports whether the lists of Out may be far longer than their mean.
func (a *Arc) IsSkewed(edges []Edge) bool {
	return edges[a.Edge].RightSkewed && a.Reversed || edges[a.Edge].LeftSkewed && !a.Reversed
}

// In returns the same arc over the sources of p.
func (a Arc) In(p *Problem) Arc {
	if a.Reversed {
		return NewArc(p.Edges, a.Edge).Reverse()
	}
	return NewArc(p.Edges, a.Edge)
}

// InDomain reports whether all in the lists of Out are known to be in the domain of To.
func (a *Arc) InDomain(p *Problem) bool {
	e := &p.Edges[a.Edge]
	if a.Reversed {
		return e.LeftWithin == p.Domains[a.To]
	}
	return e.RightWithin == p.Domains[a.To]
}
