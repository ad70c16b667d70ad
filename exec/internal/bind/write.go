package bind

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

func (b *binder) create(clause *syntax.Create) error {
	step := &plan.Create{Written: []syntax.Clause{clause}}
	for _, path := range clause.Paths {
		if err := b.addCreation(step, path, "CREATE"); err != nil {
			return err
		}
	}
	b.add(step)
	return nil
}

// addCreation declares the new variables of a path, and adds what makes it for a keyword, CREATE or MERGE.
func (b *binder) addCreation(step *plan.Create, path *syntax.Path, keyword string) error {
	nodes := make([]string, len(path.Nodes))
	for i, n := range path.Nodes {
		var bound bool
		if nodes[i], bound = b.scope[n.Variable]; bound {
			if err := b.checkExisting(n, nodes[i], len(path.Edges) > 0, keyword); err != nil {
				return err
			}
			continue
		}
		made, err := b.newElement(n, n.Properties, expr.Node, keyword)
		if err != nil {
			return err
		}
		made.Labels, nodes[i] = sortedSet(n.Labels), made.Variable
		step.Elements = append(step.Elements, made)
	}
	whole := &plan.Path{Start: nodes[0]}
	for i, e := range path.Edges {
		made, err := b.newElement(e, e.Properties, expr.Edge, keyword)
		if err != nil {
			return err
		}
		if made.Source, made.Type, made.Target = nodes[i], e.Types[0], nodes[i+1]; e.Direction == schema.Incoming {
			made.Source, made.Target = made.Target, made.Source
		}
		whole.Parts, step.Elements = append(whole.Parts, made.Variable), append(step.Elements, made)
	}
	if _, bound := b.scope[path.Variable]; bound {
		return alreadyBound(path, path.Variable, "it cannot name this path")
	}
	if path.Variable != "" {
		whole.Variable = b.declareElement(path.Variable, expr.Path)
		step.Elements = append(step.Elements, plan.NewElement{Variable: whole.Variable, Path: whole})
	}
	return nil
}

// checkExisting checks a node that is bound already. It may only be the end of a new edge.
func (b *binder) checkExisting(n *syntax.NodePattern, variable string, isEnd bool, keyword string) error {
	t := b.query.Variables[variable].Type
	switch b.mentioned[variable] = true; {
	case !t.May(expr.Node):
		return syntax.Errorf(n, "the variable %s is %s, so it cannot stand for a node here", schema.QuoteVariable(n.Variable), t)
	case len(n.Labels) > 0 || n.Properties != nil:
		return alreadyBound(n, n.Variable, keyword+" cannot give it labels or properties; use SET")
	case !isEnd:
		return alreadyBound(n, n.Variable, keyword+" cannot make it")
	}
	return nil
}

func (b *binder) newElement(element syntax.Node, properties syntax.Expr, t expr.Type, keyword string) (e plan.NewElement, err error) {
	name := variableOf(element)
	if _, bound := b.scope[name]; bound {
		return e, alreadyBound(element, name, keyword+" cannot make it")
	}
	if properties != nil {
		e.Properties, err = b.names().typed(properties, expr.Map, keyword)
	}
	e.At, e.Variable = element.Position(), b.declareElement(name, t)
	return e, err
}

func (b *binder) merge(clause *syntax.Merge) (err error) {
	step := &plan.Merge{Written: clause, Create: &plan.Create{}}
	if err := b.addCreation(step.Create, clause.Path, "MERGE"); err != nil {
		return err
	}
	for _, made := range step.Create.Elements {
		if name := syntax.WrittenName(made.Variable); name != "" {
			step.Created = append(step.Created, made.Variable)
			delete(b.scope, name)
		}
	}
	if step.Match, err = b.nest(b.scope, func() error { return b.match(plainMatch(clause.Pos, clause.Path, nil)) }); err != nil {
		return err
	}
	for _, created := range step.Created {
		step.Matched = append(step.Matched, b.scope[syntax.WrittenName(created)])
	}
	if step.OnCreate, err = b.changes(clause.OnCreate, false); err == nil {
		step.OnMatch, err = b.changes(clause.OnMatch, false)
	}
	b.add(step)
	return err
}

func (b *binder) update(clause syntax.Clause, items []*syntax.Change, removes bool) error {
	changes, err := b.changes(items, removes)
	b.add(&plan.Update{Written: clause, Removes: removes, Changes: changes})
	return err
}

func (b *binder) changes(items []*syntax.Change, removes bool) (changes []syntax.Change, err error) {
	for _, item := range items {
		change := *item
		keyword, subjects, values := plan.TypesOfChange(item.Kind, removes)
		if change.Subject, err = b.names().typed(item.Subject, subjects, keyword); err == nil && item.Value != nil {
			change.Value, err = b.names().typed(item.Value, values, keyword)
		}
		if err != nil {
			return nil, err
		}
		changes = append(changes, change)
	}
	return changes, nil
}

func (b *binder) delete(clause *syntax.Delete) error {
	var step *plan.Delete
	if steps := b.pipeline.Steps; len(steps) > 0 {
		step, _ = steps[len(steps)-1].(*plan.Delete)
	}
	if step == nil {
		step = &plan.Delete{}
		b.add(step)
	}
	step.Written = append(step.Written, clause)
	for _, e := range clause.Targets {
		value, err := b.names().typed(e, plan.Deletable, "DELETE")
		if err != nil {
			return err
		}
		step.Targets = append(step.Targets, plan.Target{Value: value, Detach: clause.Detach})
	}
	return nil
}
