package price

import "maps"

// Spread says how the values of one node variable are spread over some rows.
type Spread struct {
	Rows, Distinct float64
	Most           float64 // rows that have any one value

	// members has every value that may occur, if known. find, if set, tries to work them out.
	members []Member
	known   bool
	find    func() ([]Member, bool)
}

// Member is a value, with the most rows that have it.
type Member struct {
	Node uint32
	Rows float64
}

// Unknown returns the spread of which only the number of rows is known.
func Unknown(rows float64) *Spread { return &Spread{Rows: rows, Distinct: rows, Most: rows} }

// Listed returns the spread in which each of some nodes is in so many rows.
func Listed(ids []uint32, rows float64) *Spread {
	s := Unknown(Endless)
	members := make([]Member, len(ids))
	for i, id := range ids {
		members[i] = Member{id, rows}
	}
	s.settle(members)
	return s
}

// FoundBy returns s with a way to find its distinct values, which is tried only if something leads on from them.
func (s *Spread) FoundBy(find func() ([]uint32, bool)) *Spread {
	found := *s
	found.find = func() ([]Member, bool) {
		ids, ok := find()
		return Listed(ids, s.Most).members, ok
	}
	return &found
}

func (s *Spread) settle(members []Member) {
	var rows, most float64
	for i := range members {
		members[i].Rows = min(members[i].Rows, s.Most, s.Rows)
		rows, most = rows+members[i].Rows, max(most, members[i].Rows)
	}
	s.members, s.known = members, true
	s.Rows, s.Distinct, s.Most = min(s.Rows, rows), min(s.Distinct, float64(len(members))), most
}

// lookAhead reports whether the members are known, having tried to find them.
func (s *Spread) lookAhead() bool {
	if find := s.find; find != nil {
		s.find = nil
		if members, ok := find(); ok {
			s.settle(members)
		}
	}
	return s.known
}

// Nodes returns every value that may occur, if looking ahead finds them.
func (s *Spread) Nodes() (ids []uint32, ok bool) {
	if !s.lookAhead() {
		return nil, false
	}
	for _, m := range s.members {
		ids = append(ids, m.Node)
	}
	return ids, true
}

// Scaled returns the spread once each row has become at most fan rows, and all of them at most rows.
func (s *Spread) Scaled(fan, rows float64) *Spread { return s.changed(fan, rows, Endless) }

// Capped returns the spread once no value is in more than so many rows.
func (s *Spread) Capped(most float64) *Spread { return s.changed(1, Endless, most) }

func (s *Spread) changed(fan, rows, most float64) *Spread {
	most = min(most, s.Most*fan)
	rows = min(rows, s.Rows*fan, s.Distinct*most, Endless)
	changed := &Spread{Rows: rows, Distinct: min(s.Distinct, rows), Most: min(most, rows)}
	if s.known || s.find != nil {
		changed.find = func() ([]Member, bool) {
			known := s.lookAhead()
			members := make([]Member, len(s.members))
			for i, m := range s.members {
				members[i] = Member{m.Node, m.Rows * fan}
			}
			return members, known
		}
	}
	return changed
}

// Within returns the spread once only so many distinct values are left.
func (s *Spread) Within(distinct float64) *Spread {
	within := s.Scaled(1, distinct*s.Most)
	within.Distinct = min(within.Distinct, distinct)
	return within
}

// Union returns the spread over the rows of all parts.
func Union(parts ...*Spread) *Spread {
	union := new(Spread)
	for _, part := range parts {
		union.Rows, union.Distinct, union.Most = union.Rows+part.Rows, union.Distinct+part.Distinct, union.Most+part.Most
	}
	union.find = func() ([]Member, bool) {
		var sum tally
		for _, part := range parts {
			if !part.lookAhead() {
				return nil, false
			}
			for _, m := range part.members {
				sum.add(m.Node, m.Rows)
			}
		}
		return sum.members, true
	}
	return union
}

// tally adds up rows by their node, in the order in which the nodes come.
type tally struct {
	members []Member
	places  map[uint32]int
}

func (t *tally) add(node uint32, rows float64) {
	place, ok := t.places[node]
	if !ok {
		if t.places == nil {
			t.places = map[uint32]int{}
		}
		place, t.places[node], t.members = len(t.members), len(t.members), append(t.members, Member{Node: node})
	}
	t.members[place].Rows += rows
}

// Rows is the rows at some point of a plan, whose node variables are named by K.
type Rows[K comparable] struct {
	// All counts them over all starts, and Each for one.
	All, Each float64
	spreads   map[K]*Spread
}

// Starts returns the rows with which something is started so many times.
func Starts[K comparable](n float64) Rows[K] { return Rows[K]{All: min(n, Endless), Each: 1} }

// Of returns the spread of a variable.
func (r Rows[K]) Of(variable K) *Spread {
	if s := r.spreads[variable]; s != nil {
		return s
	}
	return Unknown(r.All)
}

// Knows reports whether more is known of a variable than the number of rows.
func (r Rows[K]) Knows(variable K) bool { return r.spreads[variable] != nil }

// Times returns the rows once each has become at most fan rows, and all of them at most all.
func (r Rows[K]) Times(fan, all float64) Rows[K] {
	all = min(all, r.All*fan, Endless)
	out := Rows[K]{All: all, Each: min(r.Each*fan, all), spreads: make(map[K]*Spread, len(r.spreads)+1)}
	for variable, s := range r.spreads {
		out.spreads[variable] = s.Scaled(fan, all)
	}
	return out
}

// With returns the rows with the spread of a variable, which replaces any other.
func (r Rows[K]) With(variable K, s *Spread) Rows[K] {
	const mostKept = 128 // a statement may have any number of variables, and each step scales them all
	spreads := map[K]*Spread{}
	if len(r.spreads) < mostKept {
		maps.Copy(spreads, r.spreads)
	}
	r.spreads, spreads[variable] = spreads, s
	return r
}
