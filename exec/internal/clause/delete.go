package clause

import (
	"cmp"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// deletion gathers the targets of all rows, and deletes them when its input ends: the edges
// and then the nodes. The store flushes whenever the adjacency is read after a write, so
// this way it does so once.
type deletion struct {
	relay
	m       *machine
	targets []target
	written []*syntax.Delete

	nodes  map[uint32]*target // of several targets for one node, one that detaches
	edges  map[schema.EdgeID]struct{}
	memory account
}

type target struct {
	at     syntax.Pos
	value  *expr.Expr
	detach bool
}

func (c *compiler) delete(clauses []*syntax.Delete) error {
	d := &deletion{m: c.machine, written: clauses}
	for _, clause := range clauses {
		for _, e := range clause.Targets {
			value, err := c.expressions(c.scope).Typed(e, expr.Node|expr.Edge|expr.Path, "DELETE")
			if err != nil {
				return err
			}
			d.targets = append(d.targets, target{e.Position(), value, clause.Detach})
		}
	}
	d.reset()
	c.add(d)
	return nil
}

func (d *deletion) settle(later demand) (demand, error) {
	return demand{existence: later.existence}, nil
}
func (d *deletion) describe(e *explainer) error { return e.say("%s", listed(" ", d.written...)) }

func (d *deletion) forecast(f *forecast, in flow) (flow, error) {
	for _, t := range d.targets {
		if t.detach {
			f.obstruct(t.at, "DETACH DELETE reads every edge of a node")
		}
	}
	return in, nil
}

func (d *deletion) accept(count uint64) error {
	before := len(d.nodes) + len(d.edges)
	for i := range d.targets {
		v, err := d.m.eval(d.targets[i].value)
		if err != nil {
			return err
		}
		d.gather(v, &d.targets[i])
	}
	d.pending = count
	return d.memory.charge(d.m, int64(len(d.nodes)+len(d.edges)-before)*entryBytes)
}

func (d *deletion) gather(v schema.Value, t *target) {
	switch v.Kind() {
	case schema.KindNode:
		if t.detach || d.nodes[v.Node()] == nil {
			d.nodes[v.Node()] = t
		}
	case schema.KindEdge:
		d.edges[v.Edge()] = struct{}{}
	default:
		for _, element := range v.List() {
			d.gather(element, t)
		}
	}
}

func (d *deletion) end() error {
	m := d.m
	nodes := make([]uint32, 0, len(d.nodes))
	for node := range d.nodes {
		if !m.Tx.DeletedNode(node) {
			nodes = append(nodes, node)
		}
	}
	nodes = match.SortIDs(nodes)
	if err := cmp.Or(d.detach(nodes), m.Err()); err != nil {
		return err
	}
	if err := d.deleteEdges(); err != nil {
		return err
	}
	for _, node := range nodes {
		if err := cmp.Or(m.Tick(writeSteps), placed(d.nodes[node].at, m.Tx.DeleteNode(node))); err != nil {
			return err
		}
		m.changes.NodesDeleted++
	}
	d.reset()
	return nil
}

// detach adds the edges of the nodes that are to be detached.
func (d *deletion) detach(nodes []uint32) error {
	var edges []schema.EdgeID
	for edgeType := range d.m.Tx.Types().All() {
		for _, node := range nodes {
			if !d.nodes[node].detach {
				continue
			}
			edges = d.m.Tx.Edges(uint32(edgeType)).AppendAt(edges[:0], node, schema.Either)
			d.m.Meter.Edges += int64(len(edges))
			before := len(d.edges)
			for _, edge := range edges {
				d.edges[edge] = struct{}{}
			}
			if err := d.memory.charge(d.m, int64(len(d.edges)-before)*entryBytes); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *deletion) deleteEdges() error {
	for edge := range d.edges {
		if err := d.m.Tick(writeSteps); err != nil {
			return err
		}
		if d.m.Tx.DeletedEdge(edge) {
			continue
		}
		if err := d.m.Tx.DeleteEdge(edge); err != nil {
			return placed(d.written[0].Pos, err)
		}
		d.m.changes.EdgesDeleted++
	}
	return nil
}

func (d *deletion) reset() {
	d.pending, d.nodes, d.edges = 0, emptiedMap(d.nodes), emptiedMap(d.edges)
	d.memory.releaseAll(d.m)
}
