package operator

import (
	"cmp"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/schema"
)

// deletion gathers the targets of all rows, and deletes them when its input ends: the edges
// and then the nodes. The store flushes whenever the adjacency is read after a write, so
// this way it does so once.
type deletion struct {
	rowwise
	x       *execution
	targets []target

	nodes  map[uint32]*target // of several targets for one node, one that detaches
	edges  map[schema.EdgeID]struct{}
	memory account
}

type target struct {
	at     syntax.Pos
	value  *expr.Expr
	detach bool
}

func (b *builder) delete(step *plan.Delete) {
	d := &deletion{x: b.execution}
	for _, t := range step.Targets {
		d.targets = append(d.targets, target{t.Value.Position(), b.compiled(b.compiler().Typed(t.Value, plan.Deletable, "DELETE")), t.Detach})
	}
	d.nodes, d.edges = reuse.Map(d.nodes), reuse.Map(d.edges)
	b.add(d)
}

func (d *deletion) accept(count uint64) error {
	before := len(d.nodes) + len(d.edges)
	for i := range d.targets {
		v, err := d.x.eval(d.targets[i].value)
		if err != nil {
			return err
		}
		d.gather(v, &d.targets[i])
	}
	d.pending = count
	return d.memory.charge(d.x, int64(len(d.nodes)+len(d.edges)-before)*reuse.MapEntryBytes)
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
	x := d.x
	nodes := make([]uint32, 0, len(d.nodes))
	for node := range d.nodes {
		if !x.Tx.DeletedNode(node) {
			nodes = append(nodes, node)
		}
	}
	nodes = match.SortIDs(nodes)
	if err := cmp.Or(d.detach(nodes), x.Err()); err != nil {
		return err
	}
	if err := d.deleteEdges(); err != nil {
		return err
	}
	for _, node := range nodes {
		if err := cmp.Or(x.work(physical.DeleteWork), placed(d.nodes[node].at, x.Tx.DeleteNode(node))); err != nil {
			return err
		}
		x.changes.NodesDeleted++
	}
	d.reset()
	return nil
}

// detach adds the edges of the nodes that are to be detached.
func (d *deletion) detach(nodes []uint32) error {
	var edges []schema.EdgeID
	for edgeType := range d.x.Tx.Types().All() {
		for _, node := range nodes {
			if !d.nodes[node].detach {
				continue
			}
			edges = d.x.Tx.Edges(uint32(edgeType)).AppendAt(edges[:0], node, schema.Either)
			d.x.Meter.Edges += int64(len(edges))
			before := len(d.edges)
			for _, edge := range edges {
				d.edges[edge] = struct{}{}
			}
			if err := d.memory.charge(d.x, int64(len(d.edges)-before)*reuse.MapEntryBytes); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *deletion) deleteEdges() error {
	for edge := range d.edges {
		if err := d.x.work(physical.DeleteWork); err != nil {
			return err
		}
		if d.x.Tx.DeletedEdge(edge) {
			continue
		}
		if err := d.x.Tx.DeleteEdge(edge); err != nil {
			return placed(d.targets[0].at, err)
		}
		d.x.changes.EdgesDeleted++
	}
	return nil
}

func (d *deletion) reset() {
	d.pending, d.nodes, d.edges = 0, reuse.Map(d.nodes), reuse.Map(d.edges)
	d.memory.releaseAll(d.x)
}
