package operator

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/image"
	"github.com/gstore-db/gstore/schema"
)

// participant is the slots of one row of RETURN MATCHES, while it still has nodes and not their keys.
type participant struct{ variable, node, target int }

func (b *builder) participant(p *plan.Participants) participant {
	return participant{b.define(p.Name), b.define(p.Node), b.define(p.Target)}
}

func (p participant) setNode(x *execution, name string, node uint32) {
	x.row[p.variable], x.row[p.node], x.row[p.target] = schema.StringValue(name), schema.NodeValue(node), schema.Value{}
}

// setEdge takes the ends of an edge as the pattern has them.
func (p participant) setEdge(x *execution, name string, direction schema.Direction, left, right uint32) {
	if direction == schema.Incoming {
		left, right = right, left
	}
	p.setNode(x, name, left)
	x.row[p.target] = schema.NodeValue(right)
}

// imageRows gives what takes part in the matches of a pattern, without enumerating them.
type imageRows struct {
	*join
	out participant

	image    *image.Image // nil when there is no more
	element  int          // the nodes of the pattern, and then its edges
	from     uint32       // where the scan of that element's nodes goes on
	batch    []uint32
	taken    int
	partners []uint32
}

const imageBatch = 1 << 10

func (o *imageRows) accept(uint64) error {
	ok, err := o.takeRow()
	if ok {
		o.image = o.step.Matcher.Image()
	}
	return o.x.cause(err)
}

func (o *imageRows) next() (uint64, error) {
	p := o.step.Query.Pattern
	for o.image != nil && o.element < len(p.Nodes)+len(o.step.Edges) {
		e := o.element - len(p.Nodes)
		switch {
		case len(o.partners) > 0:
			o.out.setEdge(o.x, p.Edges[e].Name, p.Edges[e].Direction, o.batch[o.taken-1], o.partners[0])
			o.partners = o.partners[1:]
			return 1, nil
		case o.taken == len(o.batch):
			o.scan(e)
		case e < 0:
			o.out.setNode(o.x, p.Nodes[o.element].Name, o.batch[o.taken])
			o.taken++
			return 1, nil
		default:
			o.partners = o.image.Neighbours(e, o.batch[o.taken])
			o.taken++
		}
		if err := o.x.Tick(1); err != nil {
			return 0, err
		}
	}
	return 0, nil
}

// scan takes the next nodes of the element, or of the left end of edge e, or else goes on to the next element.
func (o *imageRows) scan(e int) {
	p, u, name := o.step.Query.Pattern, o.element, ""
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

func (o *imageRows) reset() {
	o.image, o.element, o.from, o.batch, o.taken, o.partners = nil, 0, 0, o.batch[:0], 0, nil
}
