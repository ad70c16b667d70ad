package bind

import (
	"maps"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

func (b *binder) with(clause *syntax.With) error {
	// A plain WITH * leaves the scope as it is, which may be large.
	keepsScope := clause.Star && !clause.Distinct && len(aggregatesIn(clause.Items)) == 0
	items := clause.Items
	if clause.Star && !keepsScope {
		items = b.withEveryVariable(clause.Pos, items)
	}
	for _, item := range items {
		name := nameOf(item)
		if variable, ok := b.imported[name]; ok && b.scope[syntax.NameOf(item.Expr)] != variable {
			return alreadyBound(item, name, "a subquery cannot declare it again")
		}
	}
	for i := 0; keepsScope && i < len(b.simulated); i++ {
		b.mentioned[b.simulated[i]] = true
	}
	columns, names, err := b.projection(&clause.Projection, items)
	if err != nil {
		return err
	}
	if clause.Where != nil {
		conditions, err := names.conjuncts(clause.Where)
		if err != nil {
			return err
		}
		b.add(&plan.Filter{Conditions: conditions})
	}
	if b.simulated = nil; !keepsScope {
		b.scope = b.scopeOf(columns)
	}
	return nil
}

// nameOf returns the variable that an item declares.
func nameOf(item *syntax.Item) string {
	if v, ok := item.Expr.(*syntax.Variable); ok && item.Alias == "" {
		return v.Name
	}
	return item.Name()
}

func (b *binder) result(clause *syntax.Return) ([]plan.Column, error) {
	items := clause.Items
	if clause.Star {
		if len(b.scope) == 0 && b.imported == nil {
			return nil, syntax.Errorf(clause, "RETURN * needs a variable in scope")
		}
		items = b.withEveryVariable(clause.Pos, items)
	}
	columns, _, err := b.projection(&clause.Projection, items)
	return columns, err
}

// withEveryVariable puts before the items what * stands for: the variables that they do not name.
func (b *binder) withEveryVariable(at syntax.Pos, items []*syntax.Item) []*syntax.Item {
	unnamed := maps.Clone(b.scope)
	for _, item := range items {
		delete(unnamed, nameOf(item))
	}
	var all []*syntax.Item
	for _, name := range slices.Sorted(maps.Keys(unnamed)) {
		all = append(all, &syntax.Item{Pos: at, Expr: &syntax.Variable{Pos: at, Name: name}, Alias: name})
	}
	return append(all, items...)
}

// scopeOf returns the scope that has just some columns, and what a subquery has from outside.
func (b *binder) scopeOf(columns []plan.Column) scope {
	s := scope{}
	maps.Copy(s, b.imported)
	for _, column := range columns {
		s[column.Name] = column.Variable
	}
	return s
}

// projection binds what WITH and RETURN share. It also returns a resolver that
// sees what ORDER BY does, which is what the WHERE of a WITH sees too.
func (b *binder) projection(p *syntax.Projection, items []*syntax.Item) (columns []plan.Column, names *resolver, err error) {
	columns, named := make([]plan.Column, len(items)), map[string]bool{}
	var keys, aggregating []int
	for i, item := range items {
		if columns[i].Name = nameOf(item); named[columns[i].Name] {
			return nil, nil, syntax.Errorf(item, "two columns are named %s; rename one with AS", schema.QuoteVariable(syntax.Shorten(columns[i].Name)))
		}
		if named[columns[i].Name] = true; expr.UsesOf(item).Aggregates {
			aggregating = append(aggregating, i)
		} else {
			keys = append(keys, i)
		}
	}
	if err := b.names().computeColumns(items, columns, keys); err != nil {
		return nil, nil, err
	}
	if len(aggregating) > 0 || p.Distinct {
		if names, err = b.group(items, columns, keys, aggregating); err != nil {
			return nil, nil, err
		}
	} else {
		for _, column := range columns {
			b.scope[column.Name] = column.Variable
		}
		names = b.names()
	}
	return columns, names, names.paging(p.Paging)
}

// computeColumns sets the variables of the columns at some positions. One that only names a variable is that variable.
func (r *resolver) computeColumns(items []*syntax.Item, columns []plan.Column, positions []int) error {
	project := &plan.Project{}
	for _, i := range positions {
		value, t, err := r.expression(items[i].Expr)
		if err != nil {
			return err
		}
		if columns[i].Variable = syntax.NameOf(value); columns[i].Variable == "" {
			columns[i].Variable = r.query.Declare(columns[i].Name, t)
			project.Assignments = append(project.Assignments, plan.Assignment{Variable: columns[i].Variable, Value: value})
		}
	}
	r.add(project)
	return nil
}

// paging adds ORDER BY, SKIP and LIMIT.
func (r *resolver) paging(paging syntax.Paging) (err error) {
	limit := &plan.Limit{}
	if limit.Skip, err = r.amount("SKIP", paging.Skip); err != nil {
		return err
	}
	if limit.Count, err = r.amount("LIMIT", paging.Limit); err != nil {
		return err
	}
	sort := &plan.Sort{Keys: slices.Clone(paging.OrderBy)}
	for i, key := range paging.OrderBy {
		if sort.Keys[i].Expr, _, err = r.expression(key.Expr); err != nil {
			return err
		}
	}
	if len(sort.Keys) > 0 {
		r.add(sort)
	}
	if limit.Skip != nil || limit.Count != nil {
		r.add(limit)
	}
	return nil
}

// amount checks the operand of SKIP or LIMIT, which may be nil.
func (b *binder) amount(keyword string, e syntax.Expr) (syntax.Expr, error) {
	if e == nil {
		return nil, nil
	}
	if uses := expr.UsesOf(e); len(uses.Variables) > 0 || uses.Patterns {
		return nil, syntax.Errorf(e, "%s cannot read a variable or a pattern; use a number or a parameter", keyword)
	}
	compiled, err := b.checker.Typed(e, expr.Int, keyword)
	if err != nil {
		return nil, err
	}
	if v, ok := compiled.Constant(); ok {
		if err := plan.CheckAmount(keyword, v); err != nil {
			return nil, syntax.Errorf(e, "%v", err)
		}
	}
	return e, nil
}
