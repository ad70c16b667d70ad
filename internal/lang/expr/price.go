package expr

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Pricer works out the most work that expressions spend, from the shapes of what they read. It evaluates nothing.
// A form or a function that it does not know has an [Endless] price.
type Pricer struct {
	// Variables has the shapes of variables. One that is missing may be anything.
	Variables map[string]Shape
	Parameter func(name string) Shape
	Graph     StoredShapes
	// Subquery adds the work of evaluating one so many times, and returns its shape.
	Subquery func(e *syntax.Planned, times float64) Shape

	// Work is the sum so far. Setup is the work that each compiled copy of the expressions does once in a run.
	Work, Setup float64
	reducing    int // how many calls of reduce() lie around the expression at hand
}

// StoredShapes tells the most that is stored.
type StoredShapes interface {
	Property(name string) Shape
	// Properties is the shape of all those of one node or edge, as a map.
	Properties() Shape
	// Names is the shape of all labels and types, as a list.
	Names() Shape
	// Record is the work of one look-up of an element's properties.
	Record() float64
}

// operatorPrice is a form's share of the work that long expressions spend. It may be an operand twice, as its type is checked.
const operatorPrice = 2.0 / operatorsPerUnit

// growthPrice allows for the copying of a list or a string that grows.
const growthPrice = 1.25

// Append is the work of putting a value in a list.
func (s Shape) Append() float64 { return s.Nested + growthPrice }

// Price adds the work of evaluating e so many times, and returns the shape of its value. e may be nil.
func (p *Pricer) Price(e syntax.Expr, times float64) Shape {
	if e == nil {
		return Shape{}
	}
	times = min(times, Endless)
	work, s := p.form(e, times)
	p.Work += times * (operatorPrice + min(work, Endless))
	return s.capped()
}

func (p *Pricer) each(es []syntax.Expr, times float64) []Shape {
	shapes := make([]Shape, len(es))
	for i, e := range es {
		shapes[i] = p.Price(e, times)
	}
	return shapes
}

// form returns the work of one evaluation, apart from that of the operands, which it adds.
func (p *Pricer) form(e syntax.Expr, times float64) (work float64, s Shape) {
	switch e := e.(type) {
	case *syntax.Literal:
		return 0, ShapeOf(e.Value)
	case *syntax.Variable:
		return 0, p.Variable(e.Name)
	case *syntax.Parameter:
		return 0, p.Parameter(e.Name)
	case *syntax.Planned:
		return 0, p.Subquery(e, times)
	case *syntax.Property:
		return p.property(p.Price(e.Subject, times), p.Graph.Property(e.Name))
	case *syntax.HasLabels:
		p.Price(e.Subject, times)
		return float64(len(e.Labels)), Scalar(Bool)
	case *syntax.Unary:
		operand := p.Price(e.Operand, times)
		return 0, Shape{Type: operand.Type & (Bool | Number), Magnitude: operand.Magnitude}
	case *syntax.IsNull:
		p.Price(e.Operand, times)
		return 0, Scalar(Bool)
	case *syntax.Logical:
		p.each(e.Operands, times)
		return 0, Scalar(Bool)
	case *syntax.Comparison:
		operands := p.each(e.Operands, times)
		for i := range e.Ops {
			work += min(operands[i].Visit(), operands[i+1].Visit())
		}
		return work, Scalar(Bool)
	case *syntax.Arithmetic:
		return p.arithmetic(e, times)
	case *syntax.Binary:
		return p.binary(e.Op, p.Price(e.Left, times), p.Price(e.Right, times)), Scalar(Bool)
	case *syntax.Case:
		return p.branches(e, times)
	case *syntax.Call:
		if price := functionPrices[e.Name]; price != nil {
			return price(p, p.each(e.Args, times))
		}
	}
	return p.collectionForm(e, times)
}

// collectionForm is form for what makes or reads a list or a map.
func (p *Pricer) collectionForm(e syntax.Expr, times float64) (work float64, s Shape) {
	switch e := e.(type) {
	case *syntax.List:
		s.Type = List
		for _, item := range p.each(e.Items, times) {
			s.add(item, "")
		}
		return s.Nested, s
	case *syntax.Map:
		s = p.entries(nil, e.Entries, times)
		return s.Nested, s
	case *syntax.MapProjection:
		subject := p.Price(e.Subject, times)
		if s = p.entries(e.Subject, e.Entries, times); !e.All {
			return s.Nested, s
		}
		reading, all := p.Properties(subject)
		return s.Nested + reading + all.Nested, concatenated(Map, s, all)
	case *syntax.Index:
		subject, index := p.Price(e.Subject, times), p.Price(e.Index, times)
		work, s = p.property(subject, p.Graph.Properties().Item().Or(p.Graph.Property(schema.KeyProperty)))
		return work + textUnits(index.Text), s.Or(subject.Item())
	case *syntax.Slice:
		s = p.Price(e.Subject, times)
		p.each([]syntax.Expr{e.From, e.To}, times)
		s.value = nil
		return operatorPrice + s.Nested + s.Items, s
	case *syntax.ListComprehension:
		items := p.loop(e.Iteration, times, func(item Shape, times float64) {
			if p.Price(e.Where, times); e.Result != nil {
				item = p.Price(e.Result, times)
			}
			s = item
		})
		return items * s.Append(), ListOf(items, s)
	case *syntax.Quantifier:
		p.loop(e.Iteration, times, func(_ Shape, times float64) { p.Price(e.Where, times) })
		return 0, Scalar(Bool)
	case *syntax.Reduce:
		return 0, p.reduce(e, times)
	}
	return Endless, Anything
}

// Variable returns the shape of a variable.
func (p *Pricer) Variable(name string) Shape {
	if s, ok := p.Variables[name]; ok {
		return s
	}
	return Anything
}

// property prices the reading of one, which has the stored shape if the subject is an element.
func (p *Pricer) property(subject, stored Shape) (work float64, s Shape) {
	if subject.Type&Map != 0 {
		s = subject.Item()
	}
	if subject.Type&(Date|DateTime) != 0 {
		s = s.Or(Scalar(Int)).Or(Text(scalarText))
	}
	if subject.Type&(Node|Edge) != 0 {
		return p.Graph.Record() + stored.Nested, s.Or(stored)
	}
	return 0, s
}

// Properties prices [Env.Properties].
func (p *Pricer) Properties(subject Shape) (work float64, s Shape) {
	if subject.Type&Map != 0 {
		s = subject
	}
	if subject.Type&(Node|Edge) != 0 {
		return p.Graph.Record(), s.Or(p.Graph.Properties())
	}
	return 0, s
}

// entries prices the values of a map. One that is nil is a property of the subject.
func (p *Pricer) entries(subject syntax.Expr, entries []syntax.Entry, times float64) Shape {
	s := Shape{Type: Map}
	for _, entry := range entries {
		if entry.Value == nil {
			entry.Value = &syntax.Property{Subject: subject, Name: entry.Key}
		}
		s.add(p.Price(entry.Value, times), entry.Key)
	}
	return s
}

func concatenated(t Type, a, b Shape) Shape {
	item := a.Item().Or(b.Item())
	return Shape{Type: t, Items: a.Items + b.Items, Nested: a.Nested + b.Nested, Text: a.Text + b.Text, Records: a.Records + b.Records, item: &item}
}

// scalarText is the longest text of a value that is no string.
const scalarText = 64

// asText returns the length of a scalar as a string.
func (s Shape) asText() float64 {
	if s.Type&^String != 0 {
		return max(s.Text, scalarText)
	}
	return s.Text
}

func (p *Pricer) arithmetic(e *syntax.Arithmetic, times float64) (work float64, s Shape) {
	// A run copies each operand once, and what is made of them only if a list follows a string.
	var listWork, textWork float64
	s = p.Price(e.First, times)
	for _, step := range e.Steps {
		left, right := s, p.Price(step.Operand, times)
		t := resultType(step.Op, left.Type, right.Type)
		s = Shape{Type: t &^ List, Magnitude: magnitude(step.Op, left.Magnitude, right.Magnitude)}
		if t&String != 0 {
			s.Text = left.asText() + right.asText()
			textWork = growthPrice * textUnits(s.Text)
		}
		if t&List != 0 {
			list := concatenated(List, left.AsList(), right.AsList())
			listWork, s = list.Nested+growthPrice*list.Items, s.Or(list)
		}
		s = s.capped()
	}
	return listWork + textWork, s
}

func magnitude(op syntax.Operator, a, b float64) float64 {
	switch op {
	case syntax.Add, syntax.Subtract:
		return a + b
	case syntax.Multiply:
		return a * b
	case syntax.Divide:
		return a
	case syntax.Modulo:
		return min(a, b)
	}
	return Endless
}

func (p *Pricer) binary(op syntax.Operator, left, right Shape) float64 {
	switch op {
	case syntax.In:
		hashing := right.Key() + right.Items
		if right.value != nil && right.Items >= longList && left.Type&(List|Map) == 0 {
			p.Setup += scansBeforeHashing*right.Visit() + hashing
			return left.Key()
		}
		if right.Items < longList {
			return right.Visit()
		}
		return right.Visit() + left.Key() + hashing/(scansBeforeHashing+1)
	case syntax.StartsWith, syntax.EndsWith:
		return comparing(min(left.Text, right.Text))
	case syntax.Contains:
		return searchPrice(left.Text, right.Text)
	case syntax.MatchesRegexp:
		return p.regexp(left.Text, right)
	}
	return Endless
}

// searchPrice is the work of [Env.index]. Windows overlap, and a hash may agree at every place.
func searchPrice(text, part float64) float64 {
	const longPart = 1 << 10
	if part > longPart {
		return 1 + 2*textUnits(text) + max(1, text-longPart)*textUnits(min(text, part))
	}
	return growthPrice * textUnits(text)
}

func (p *Pricer) regexp(text float64, pattern Shape) float64 {
	// At worst each byte is a range that is folded, or an instruction that is repeated as often as the parser allows.
	const dearestByte, stepsPerByte = 200 << 10, 4 << 10
	compiling, steps := dearestByte*(1+pattern.Text), stepsPerByte*(1+pattern.Text)
	if pattern.value != nil {
		env := &Env{Budget: &foldBudget{bytes: mostBytes, work: quickUnits}}
		if re, err := compileRegexp(env, pattern.value.Text()); err == nil {
			p.Setup += float64(re.work)
			compiling, steps = 0, float64(re.steps)
		}
	}
	return compiling + comparing(pattern.Text) + 1 + (text+1)*steps/stepsPerUnit
}

func (p *Pricer) branches(e *syntax.Case, times float64) (work float64, s Shape) {
	subject := p.Price(e.Subject, times)
	for _, branch := range e.Branches {
		work += min(subject.Visit(), p.Price(branch.When, times).Visit())
		s = s.Or(p.Price(branch.Then, times))
	}
	return operatorPrice + work, s.Or(p.Price(e.Else, times))
}

// with gives a variable a shape until undo is called.
func (p *Pricer) with(name string, s Shape) (undo func()) {
	outer := p.Variable(name)
	p.Variables[name] = s
	return func() { p.Variables[name] = outer }
}

// loop prices a list and then the inside of a loop over it, and returns the most items.
func (p *Pricer) loop(it syntax.Iteration, times float64, inside func(item Shape, times float64)) float64 {
	list := p.Price(it.List, times)
	defer p.with(it.Variable, list.Item())()
	p.Work += times * list.Items
	inside(list.Item(), times*list.Items)
	return list.Items
}

func (p *Pricer) reduce(e *syntax.Reduce, times float64) (total Shape) {
	total = p.Price(e.Initial, times)
	items := p.Price(e.List, 0).Items
	p.loop(e.Iteration, times, func(_ Shape, times float64) {
		total = p.accumulated(e, total, items)
		defer p.with(e.Accumulator, total)()
		p.Price(e.Step, times)
		p.Work += times * total.Nested
	})
	return total
}

// accumulated returns a shape that the accumulator keeps through so many steps.
func (p *Pricer) accumulated(e *syntax.Reduce, initial Shape, steps float64) Shape {
	const deepest = 4 // each level prices the inner ones several times
	if p.reducing == deepest {
		return Anything
	}
	p.reducing++
	defer func() { p.reducing-- }()
	after := func(total Shape) Shape {
		defer p.with(e.Accumulator, total)()
		total = total.Or(p.Price(e.Step, 0))
		total.Magnitude, total.item = Endless, nil
		return total
	}
	first := after(after(initial))
	second := after(first)
	switch {
	case second.within(first):
		return first
	case !onlyAdds(e):
		return Anything
	}
	second.Items, second.Nested, second.Text, second.Records = second.Items*steps, second.Nested*steps, second.Text*steps, second.Records*steps
	return second.Or(first).capped()
}

// onlyAdds reports whether the step adds to the accumulator what does not depend on it.
func onlyAdds(e *syntax.Reduce) bool {
	run, ok := e.Step.(*syntax.Arithmetic)
	if !ok {
		return false
	}
	operands := []syntax.Expr{run.First}
	for _, step := range run.Steps {
		operands = append(operands, step.Operand)
	}
	operands = slices.DeleteFunc(operands, func(operand syntax.Expr) bool { return !slices.Contains(UsesOf(operand).Variables, e.Accumulator) })
	return len(operands) == 1 && syntax.NameOf(operands[0]) == e.Accumulator
}
