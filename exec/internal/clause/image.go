package clause

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/image"
	"github.com/gstore-db/gstore/schema"
)

// participant is the slots of one row of RETURN MATCHES, while it still has nodes and not their keys.
type participant struct{ variable, node, target int }

func (p participant) setNode(m *machine, name string, node uint32) {
	m.row[p.variable], m.row[p.node], m.row[p.target] = schema.StringValue(name), schema.NodeValue(node), schema.Value{}
}

// setEdge takes the ends of an edge as the pattern has them.
func (p participant) setEdge(m *machine, name string, direction schema.Direction, left, right uint32) {
	if direction == schema.Incoming {
		left, right = right, left
	}
	p.setNode(m, name, left)
	m.row[p.target] = schema.NodeValue(right)
}

// returnMatches compiles a MATCH with its RETURN MATCHES.
func (c *compiler) returnMatches(clause *syntax.Match, last *syntax.ReturnMatches) ([]column, error) {
	g, err := c.gather(clause)
	if err != nil {
		return nil, err
	}
	out := participant{c.newSlot(), c.newSlot(), c.newSlot()}
	if len(g.walks)+len(g.after) == 0 {
		g.addPreliminaries()
		whole := g.piece(g.pieceOf(0))
		whole.query.Image = true
		c.add(&imageScan{matching: whole, out: out})
	} else {
		g.addOperators()
		c.add(g.participants(out))
		c.addDistinct([]int{out.variable, out.node, out.target})
	}
	c.scope = scope{
		"variable": {Slot: out.variable, Type: expr.String},
		"node":     {Slot: out.node, Type: expr.Node},
		"target":   {Slot: out.target, Type: expr.Node},
	}
	keyOf := func(name string) *syntax.Item {
		return &syntax.Item{Expr: &syntax.Property{Subject: &syntax.Variable{Name: name}, Name: schema.KeyProperty}, Alias: name}
	}
	items := []*syntax.Item{{Expr: &syntax.Variable{Name: "variable"}}, keyOf("node"), keyOf("target")}
	return c.result(&syntax.Return{Pos: last.Pos, Projection: syntax.Projection{Items: items, Paging: last.Paging}})
}

// imageScan gives what takes part in the matches of a pattern, without enumerating them.
type imageScan struct {
	*matching
	out participant

	image    *image.Image // nil when there is no more
	element  int          // the nodes of the pattern, and then its edges
	from     uint32       // where the scan of that element's nodes goes on
	batch    []uint32
	taken    int
	partners []uint32
}

const imageBatch = 1 << 10

func (o *imageScan) settle(demand) (demand, error) { return o.matching.settle(demand{}) }

func (o *imageScan) forecast(f *forecast, in flow) (flow, error) {
	_, err := o.matching.forecast(f, in)
	return endless, err
}

func (o *imageScan) accept(uint64) error {
	o.image = o.matcher.Image()
	return o.m.Err()
}

func (o *imageScan) next() (uint64, error) {
	p := o.query.Pattern
	for o.image != nil && o.element < len(o.nodes)+len(o.edges) {
		e := o.element - len(o.nodes)
		switch {
		case len(o.partners) > 0:
			o.out.setEdge(o.m, p.Edges[e].Name, p.Edges[e].Direction, o.batch[o.taken-1], o.partners[0])
			o.partners = o.partners[1:]
			return 1, nil
		case o.taken == len(o.batch):
			o.scan(e)
		case e < 0:
			o.out.setNode(o.m, p.Nodes[o.element].Name, o.batch[o.taken])
			o.taken++
			return 1, nil
		default:
			o.partners = o.image.Neighbours(e, o.batch[o.taken])
			o.taken++
		}
		if err := o.m.Tick(1); err != nil {
			return 0, err
		}
	}
	return 0, nil
}

// scan takes the next nodes of the element, or of the left end of edge e, or else goes on to the next element.
func (o *imageScan) scan(e int) {
	p, u, name := o.query.Pattern, o.element, ""
	if e < 0 {
		name = p.Nodes[u].Name
	} else {
		u, name = p.Edges[e].Left, p.Edges[e].Name
	}
	if o.batch, o.taken = o.batch[:0], 0; name == "" || o.from == match.End {
		o.element, o.from = o.element+1, 0
		return
	}
	o.batch, o.from = o.image.Nodes[u].Scan(o.batch, o.from, imageBatch)
}

func (o *imageScan) reset() {
	o.image, o.element, o.from, o.batch, o.taken, o.partners = nil, 0, 0, o.batch[:0], 0, nil
}
