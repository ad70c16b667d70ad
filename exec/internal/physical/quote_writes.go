package physical

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/price"
	"github.com/gstore-db/gstore/schema"
)

// What a step writes counts toward all that later steps may read.

// About what a write and a deletion cost, in units of reading.
const (
	WriteWork  = 16
	DeleteWork = 64
)

func (q *quoter) create(c *plan.Create, in load) load {
	out := in
	for i := range c.Elements {
		e := &c.Elements[i]
		switch {
		case e.Path != nil:
			q.makePath(&out, e.Path, in.All)
			continue
		case e.Type != "":
			q.survey.NewEdges += in.All
			q.define(&out, e.Variable, expr.Element(expr.Edge))
		default:
			q.survey.NewNodes += in.All
			q.stored.write(schema.KeyProperty, expr.Text(generatedKeyBytes))
			q.define(&out, e.Variable, expr.Element(expr.Node))
		}
		q.survey.Written = true
		q.stored.names += float64(1 + len(e.Labels))
		given := q.writeProperties(e.Properties, in, true)
		q.Work += in.All * (WriteWork + given.Nested)
	}
	return out
}

// generatedKeyBytes is the longest key that the store makes up.
const generatedKeyBytes = 24

// writeProperties prices a map whose entries are stored, and returns its shape.
func (q *quoter) writeProperties(e syntax.Expr, in load, settles bool) expr.Shape {
	if m, ok := e.(*syntax.Map); ok {
		for _, entry := range m.Entries {
			q.writeProperty(entry.Key, func() expr.Shape { return q.Price(entry.Value, 0) }, settles)
		}
	} else if e != nil {
		q.writeProperty("", func() expr.Shape {
			_, all := q.Properties(q.Price(e, 0))
			return all
		}, settles)
	}
	work, all := q.Properties(q.Price(e, in.All))
	q.Work += in.All * work
	return all
}

// writeProperty notes what a property may hold from now on; with no name, it notes a map of any. Unless it is known that
// no row reads what another has written, a value that grows by being written may grow without end.
func (q *quoter) writeProperty(name string, value func() expr.Shape, settles bool) {
	first := value()
	if q.stored.write(name, first); settles {
		return
	}
	if second := value(); second.Nested > first.Nested || second.Text > first.Text || second.Type != first.Type {
		q.stored.write(name, second)
		if third := value(); third.Nested > second.Nested || third.Text > second.Text {
			q.stored.write(name, expr.Anything)
		}
	}
}

func (q *quoter) update(changes []syntax.Change, in load) {
	for i := range changes {
		c := &changes[i]
		q.survey.Written, q.survey.NewNodes = true, q.survey.NewNodes+in.All
		q.stored.names += float64(len(c.Labels))
		var given expr.Shape
		if settles := in.All <= 1 || q.readsOnlyItsOwn(c, in) && len(changes) == 1; c.Kind == syntax.ChangeProperty {
			q.writeProperty(c.Property, func() expr.Shape { return q.Price(c.Value, 0) }, settles)
			given = expr.ListOf(1, q.Price(c.Value, in.All))
		} else {
			given = q.writeProperties(c.Value, in, settles)
		}
		q.Price(c.Subject, in.All)
		// The element's record is read, and all of it is measured.
		q.Work += in.All * (WriteWork + q.stored.Record() + q.stored.Properties().Nested + 2*given.Nested)
	}
}

// readsOnlyItsOwn reports whether a change is to another element in each row, and reads no element but that.
func (q *quoter) readsOnlyItsOwn(c *syntax.Change, in load) bool {
	subject := syntax.NameOf(c.Subject)
	if c.Value == nil {
		return true
	}
	uses := expr.UsesOf(c.Value)
	return in.Knows(subject) && in.Of(subject).Most <= 1 && !uses.Patterns &&
		!slices.ContainsFunc(uses.Variables, func(v string) bool { return v != subject && q.Variable(v).Records > 0 })
}

func (q *quoter) delete(d *plan.Delete, in load) {
	every := q.arc(nil, schema.Either)
	for _, t := range d.Targets {
		target := q.Price(t.Value, in.All)
		elements, edges := in.All*target.Records, 0.0
		if v := syntax.NameOf(t.Value); t.Detach && target.Type == expr.Node {
			edges = q.survey.Expand(in.Of(v), every).Edges
		} else if t.Detach {
			edges = elements * every.Longest()
		}
		q.Work += elements*DeleteWork + min(edges, every.Edges())*(1+DeleteWork)
	}
	q.survey.Written = true
}

func (m *Merge) quote(q *quoter, in load) load {
	n := q.node
	write := func(matches load) {
		q.create(m.Create, in)
		for i, created := range m.Created {
			q.Variables[m.Matched[i]] = q.Variable(created)
		}
		q.update(m.OnCreate, in)
		q.update(m.OnMatch, matches)
	}
	if in.All > 1 { // a row may match what earlier ones have written
		q.once(func() { write(startsOf(price.Starts[string](in.All))) })
	}
	matches := q.nested(n.Inner[0], in)
	if m.Table != nil {
		q.nested(n.Inner[1], in)
	}
	q.Work += matches.All * q.held(matches).Nested
	q.evaluated = load{}
	write(startsOf(price.Starts[string](matches.total)))
	in = in.withoutRepeats()
	out := in.times(max(1, matches.totalEach), in.All+matches.total)
	for _, v := range m.Matched {
		q.define(&out, v, q.Variable(v))
	}
	return out
}

func (t *TableLookup) quote(q *quoter, in load) load {
	var labels []string
	if t.Label != "" {
		labels = []string{t.Label}
	}
	// Each node is filed once, and again whenever it is written.
	size, filing := q.labelSize(labels), 2.0
	for i, property := range t.Properties {
		key := q.Price(t.Values[i], in.All).Key()
		q.Work, filing = q.Work+in.All*key, filing+q.stored.Property(property).Key()
	}
	q.Work += (size+in.All*size)*filing + in.All*size
	out := in.times(size, price.Endless)
	q.define(&out, t.Node, expr.Element(expr.Node))
	return out
}
