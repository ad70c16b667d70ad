package source

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Limits caps one run. A zero field means no limit.
type Limits struct {
	Reads  int64
	Work   int64
	Memory int64
	// Ceiling, if set, takes the place of Memory for all but what operators and expressions keep.
	Ceiling int64
}

// Run is what one goroutine needs to read for one statement. It may be begun again.
type Run struct {
	Tx    *store.Tx
	Meter match.Meter
	Env   expr.Env
	Memory

	envWork int64 // how much of the work of Env is in the meter
	// The last property name that was looked up. Scans ask for the same one each time.
	property   string
	propertyID uint32
	// readsColumns says that the last property of a node came from the cache, in this run or the one before.
	readsColumns bool
}

// NewRun returns a run with no limits and no parameters.
func NewRun(ctx context.Context, tx *store.Tx) *Run {
	r := new(Run)
	r.Begin(ctx, tx, Limits{}, nil)
	return r
}

// Begin starts the run afresh.
func (r *Run) Begin(ctx context.Context, tx *store.Tx, limits Limits, params schema.Params) {
	if limits.Reads <= 0 {
		limits.Reads = match.NoLimit
	}
	r.Tx, r.Meter, r.Memory, r.property = tx, match.NewMeter(ctx, limits.Reads), newMemory(tx, limits), ""
	r.Env.Graph, r.Env.Columns, r.Env.Budget, r.Env.Params = (*graph)(r), (*graph)(r), r, params
	r.Env.Reset()
	if r.envWork = 0; limits.Work > 0 {
		r.Meter.LimitWork(limits.Work)
	}
}

// Err returns why the run must stop, if it must. Damage comes first, as it explains the rest.
func (r *Run) Err() error {
	if err := r.Tx.Err(); err != nil {
		return err
	}
	r.meterEnv()
	return cmp.Or(r.Meter.Err(), r.Env.Err())
}

// Postpone reports whether the error of a condition may wait. One of evaluation counts only for a
// candidate that all the rest of its clause accepts, so that it does not depend on how the clause is read.
func (r *Run) Postpone(err error) bool {
	waits := errors.Is(err, schema.ErrEvaluation)
	r.Meter.Postponed = r.Meter.Postponed || waits
	return waits
}

// Work returns all the work so far: that of the meter, with that of expressions.
func (r *Run) Work() int64 {
	r.meterEnv()
	return r.Meter.Work()
}

// ForgetWork starts the count of work afresh.
func (r *Run) ForgetWork() {
	r.meterEnv()
	r.Meter.ForgetWork()
}

// meterEnv adds the latest work of expressions to the meter.
func (r *Run) meterEnv() {
	if work := r.Env.Work(); work > r.envWork {
		r.Meter.AddWork(int(work - r.envWork))
		r.envWork = work
	}
}

// Poll implements [expr.Budget].
func (r *Run) Poll(int64) (allowed int64, err error) {
	r.meterEnv()
	return r.Meter.WorkLeft(), r.Tick(math.MaxInt16)
}

// Tick notes steps that are not counted as work, and fails once the run must stop.
func (r *Run) Tick(steps int) error {
	if r.Meter.Stop(steps) {
		return r.Meter.Err()
	}
	return nil
}

// prefetchNodes says that something of some nodes is about to be read.
func (r *Run) prefetchNodes(ids []uint32) {
	if !r.readsColumns {
		r.Tx.PrefetchNodes(ids)
	}
}

// graph is the run as expressions see it.
type graph Run

func (g *graph) node(id uint32) store.Node {
	g.Meter.Records++
	g.readsColumns = false
	return g.Tx.Node(id)
}

func (g *graph) edge(id schema.EdgeID) store.Properties {
	g.Meter.Records++
	return (*Run)(g).paced(g.Tx.EdgeProperties(id))
}

// paced returns properties that are about to be read, or none if the run must stop. Reading a large record
// takes as long as many steps.
func (r *Run) paced(properties store.Properties) store.Properties {
	const bytesPerStep = 32
	if size := properties.Size(); r.Meter.Step(RecordWork(size)) || r.Meter.Stop(size/bytesPerStep) {
		return store.Properties{}
	}
	return properties
}

func (g *graph) nodeProperties(id uint32) store.Properties {
	return (*Run)(g).paced(g.node(id).Properties())
}

// err is the error of a read of properties.
func (g *graph) err() error { return cmp.Or(g.Tx.Err(), g.Meter.Err()) }

func (g *graph) propertyNamed(name string) (id uint32, known bool) {
	if name != g.property || name == "" {
		if id, known = g.Tx.PropertyNames().ID(name); !known {
			return 0, false
		}
		g.property, g.propertyID = name, id
	}
	return g.propertyID, true
}

func (g *graph) Key(node uint32) (string, error)      { return g.node(node).Key(), g.Tx.Err() }
func (g *graph) Labels(node uint32) ([]string, error) { return g.node(node).Labels(), g.Tx.Err() }

func (g *graph) HasLabel(node uint32, label string) (bool, error) {
	id, known := g.Tx.Labels().ID(label)
	return known && id != store.EveryNode && g.node(node).HasLabel(id), g.Tx.Err()
}

func (g *graph) NodeProperty(node uint32, name string) (schema.Value, error) {
	property, known := g.propertyNamed(name)
	if !known {
		g.Meter.Records++
		return schema.Value{}, nil
	}
	if v, cached := g.Tx.Columns().Node(node, property); cached {
		g.Meter.Records++
		g.readsColumns = true
		return v, nil
	}
	return g.nodeProperties(node).GetByID(property), g.err()
}

func (g *graph) NodeProperties(node uint32) (schema.Fields, error) {
	return g.nodeProperties(node).All(), g.err()
}

func (g *graph) EdgeProperty(edge schema.EdgeID, name string) (schema.Value, error) {
	property, known := g.propertyNamed(name)
	if !known {
		g.Meter.Records++
		return schema.Value{}, nil
	}
	if v, cached := g.Tx.Columns().Edge(edge, property); cached {
		g.Meter.Records++
		return v, nil
	}
	return g.edge(edge).GetByID(property), g.err()
}

func (g *graph) EdgeProperties(edge schema.EdgeID) (schema.Fields, error) {
	return g.edge(edge).All(), g.err()
}

func (g *graph) TypeName(edge schema.EdgeID) (string, error) {
	return g.Tx.Types().All()[edge.Type], nil
}
func (g *graph) NodeDeleted(node uint32) bool        { return g.Tx.DeletedNode(node) }
func (g *graph) EdgeDeleted(edge schema.EdgeID) bool { return g.Tx.DeletedEdge(edge) }
