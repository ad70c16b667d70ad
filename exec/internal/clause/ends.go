package clause

import "github.com/gstore-db/gstore/schema"

// givenEdge is an edge of a pattern that an earlier clause has bound.
type givenEdge struct {
	slot     int
	position int // in the pattern
}

// ends binds the two ends of a given edge, so that its pattern starts there and not from a scan.
type ends struct {
	m                 *machine
	edge, left, right int // slots
	direction         schema.Direction

	count uint64
	ways  int // in how many directions the edge is still to be read
}

func (g *gathering) addEnds(given givenEdge) {
	if e := &g.pattern.Edges[given.position]; g.bound&e.Ends() == 0 {
		op := &ends{m: g.machine, edge: given.slot, left: g.nodes[e.Left], right: g.nodes[e.Right], direction: e.Direction}
		if e.Left == e.Right {
			op.direction = schema.Outgoing
		}
		g.add(op)
		g.bound |= e.Ends()
	}
}

func (o *ends) settle(later demand) (demand, error) { return later, nil }
func (o *ends) describe(e *explainer) error         { return e.say("take the ends of a bound edge") }
func (o *ends) end() error                          { return nil }
func (o *ends) reset()                              { o.ways = 0 }

func (o *ends) forecast(_ *forecast, in flow) (flow, error) {
	if o.direction == schema.Either {
		return in.plus(in), nil
	}
	return in, nil
}

func (o *ends) accept(count uint64) error {
	v := o.m.row[o.edge]
	if v.Kind() != schema.KindEdge {
		return nil
	}
	if o.count, o.ways = count, 1; o.direction == schema.Either && v.Edge().Source != v.Edge().Target {
		o.ways = 2
	}
	return nil
}

func (o *ends) next() (uint64, error) {
	if o.ways == 0 {
		return 0, nil
	}
	edge := o.m.row[o.edge].Edge()
	left, right := edge.Source, edge.Target
	if o.direction == schema.Incoming || o.ways == 2 {
		left, right = right, left
	}
	o.m.row[o.left], o.m.row[o.right] = schema.NodeValue(left), schema.NodeValue(right)
	o.ways--
	return o.count, nil
}
