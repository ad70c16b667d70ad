package expr

import (
	"errors"
	"slices"
	"strconv"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// Columns is what a [BatchExpr] reads of the stored graph.
type Columns interface {
	// Gather sets dst to a property of some nodes or edges, and counts nothing. It reports
	// false if one cannot be read, or if a value does not fit a vector.
	Gather(dst, elements *vector.Vector, name string) bool
	// CountRecords counts look-ups of records.
	CountRecords(n int)
}

// BatchExpr evaluates an expression for all the rows of a batch at once. It belongs to one goroutine.
//
// It never fails. It declines a batch in which anything is out of the ordinary, such as an error or a list, and
// the caller then takes those rows one by one. So what an expression means is said only by its [Expr].
type BatchExpr struct {
	written   syntax.Expr
	variables map[string]Variable

	compiled bool
	root     *kernel // nil if it declines all batches
	declined bool    // in this run, so that no more is wasted
	inputs   []*input
	row      []schema.Value // of the inputs
}

// input is a variable, or a property of one.
type input struct {
	slot       int
	property   string
	isProperty bool
	values     *vector.Vector
	room, one  vector.Vector
}

// NewBatchExpr takes an expression that has been checked. It compiles it only once a batch comes.
func NewBatchExpr(e syntax.Expr, variables map[string]Variable) *BatchExpr {
	return &BatchExpr{written: e, variables: variables}
}

// Attempt is the evaluation of some expressions for one batch. It costs no work unless all of them succeed.
type Attempt struct {
	env      *Env
	work     int64
	records  int
	declined bool
}

// Attempt begins one.
func (env *Env) Attempt() Attempt { return Attempt{env: env, work: env.work} }

// Eval returns the values of e, which are valid until it is evaluated again, or nil if it declines. The row has the slots that b lacks.
func (a *Attempt) Eval(e *BatchExpr, row []schema.Value, b *vector.Batch) (values *vector.Vector) {
	if !e.compiled {
		e.compile()
	}
	if !a.declined && !e.declined && e.root != nil {
		graph := a.env.Graph
		a.env.Graph = noGraph{}
		if a.gather(e, row, b) {
			values = e.root.eval(a.env, e, b.Len())
		}
		a.env.Graph, e.declined = graph, values == nil
	}
	a.declined = values == nil
	return values
}

// End counts the work, and reports whether all has succeeded.
func (a *Attempt) End() bool {
	if a.declined || a.env.err != nil {
		a.env.work = a.work
		return false
	}
	a.env.Columns.CountRecords(a.records)
	return true
}

// Reset forgets what depends on the parameters and the data of a run.
func (e *BatchExpr) Reset() {
	if e.declined = false; e.root != nil {
		e.root.reset()
		clear(e.row)
		for _, in := range e.inputs {
			in.values = nil
			in.room.Release()
		}
	}
}

func (a *Attempt) gather(e *BatchExpr, row []schema.Value, b *vector.Batch) bool {
	for _, in := range e.inputs {
		if in.values = b.Column(in.slot); in.values == nil {
			in.values = in.room.SetConstant(row[in.slot])
		}
		if !in.isProperty {
			continue
		}
		subject := in.values
		switch in.values = &in.room; subject.Form {
		case vector.Nodes, vector.Edges:
			if a.records += b.Len(); !a.env.Columns.Gather(in.values, subject, in.property) {
				return false
			}
		case vector.Constant:
			if !a.gatherOne(in, subject.Constant) {
				return false
			}
		default:
			return false
		}
	}
	return true
}

func (a *Attempt) gatherOne(in *input, subject schema.Value) bool {
	if kind := subject.Kind(); kind != schema.KindNode && kind != schema.KindEdge {
		v, err := a.env.property(subject, in.property)
		in.room.SetConstant(v)
		return err == nil
	}
	in.one.MakeValues(1)[0] = subject
	in.one.Narrow()
	if a.records++; !a.env.Columns.Gather(&in.room, &in.one, in.property) {
		return false
	}
	in.room.SetConstant(in.room.At(0))
	return true
}

func (e *BatchExpr) compile() {
	// Each part is compiled by itself too, which is quadratic in the depth.
	const mostParts = 256
	e.compiled = true
	parts, suits := 0, true
	syntax.Inspect(e.written, func(n syntax.Node) bool {
		switch n.(type) {
		case *syntax.ListComprehension, *syntax.Quantifier, *syntax.Reduce, *syntax.MapProjection:
			suits = false
		}
		parts++
		return suits && parts <= mostParts
	})
	if uses := UsesOf(e.written); !suits || parts > mostParts || uses.Patterns || !uses.Deterministic() {
		return
	}
	c := &Compiler{Variables: map[string]Variable{}}
	e.root = newKernel(c, e.overInputs(c, e.written))
	e.row = make([]schema.Value, len(e.inputs))
}

// overInputs returns an expression with a variable for each input. Its slot in c is the number of the input.
func (e *BatchExpr) overInputs(c *Compiler, part syntax.Expr) syntax.Expr {
	wanted, name := input{}, syntax.NameOf(part)
	if p, ok := part.(*syntax.Property); ok {
		wanted.property, wanted.isProperty, name = p.Name, true, syntax.NameOf(p.Subject)
	}
	if name == "" {
		return syntax.MapOperands(part, func(operand syntax.Expr) syntax.Expr { return e.overInputs(c, operand) })
	}
	wanted.slot = e.variables[name].Slot
	i := slices.IndexFunc(e.inputs, func(in *input) bool {
		return in.slot == wanted.slot && in.isProperty == wanted.isProperty && in.property == wanted.property
	})
	if i < 0 {
		i, e.inputs = len(e.inputs), append(e.inputs, &wanted)
	}
	name = strconv.Itoa(i)
	c.Variables[name] = Variable{Slot: i, Type: Any}
	return &syntax.Variable{Pos: part.Position(), Name: name}
}

// noGraph makes a function that reads the graph decline its batch.
type noGraph struct{}

var errNoGraph = errors.New("a batch reads the graph only through its inputs")

func (noGraph) Key(uint32) (string, error)                               { return "", errNoGraph }
func (noGraph) Labels(uint32) ([]string, error)                          { return nil, errNoGraph }
func (noGraph) HasLabel(uint32, string) (bool, error)                    { return false, errNoGraph }
func (noGraph) NodeProperty(uint32, string) (schema.Value, error)        { return null, errNoGraph }
func (noGraph) NodeProperties(uint32) (schema.Fields, error)             { return nil, errNoGraph }
func (noGraph) EdgeProperty(schema.EdgeID, string) (schema.Value, error) { return null, errNoGraph }
func (noGraph) EdgeProperties(schema.EdgeID) (schema.Fields, error)      { return nil, errNoGraph }
func (noGraph) TypeName(schema.EdgeID) (string, error)                   { return "", errNoGraph }
func (noGraph) NodeDeleted(uint32) bool                                  { return false }
func (noGraph) EdgeDeleted(schema.EdgeID) bool                           { return false }
