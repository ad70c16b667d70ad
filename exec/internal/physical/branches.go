package physical

// branches is some patterns that are each matched for every row, as the parts of a union.
type branches struct {
	start    facts
	patterns []*pattern
	// These are of all of them, in a whole execution. total is the cost as a search prices it.
	cost, total, rows float64
	boundKind         boundKind
}

func newBranches(in facts) *branches {
	b := &branches{start: in.startOf(), boundKind: boundAlways}
	b.start.first = true
	return b
}

// add plans one more, and returns its plan.
func (b *branches) add(pt *pattern) *partial {
	best := pt.search(b.start)
	b.patterns, b.boundKind = append(b.patterns, pt), min(b.boundKind, best.boundKind)
	b.cost, b.total, b.rows = b.cost+best.cost, b.total+best.total, b.rows+best.rows
	return best
}

// place returns the pipeline of each, once it is certain that they are part of the plan.
func (b *branches) place() (parts []Pipeline) {
	for _, pt := range b.patterns {
		part, _ := pt.place(pt.best, b.start)
		parts = append(parts, part)
	}
	return parts
}
