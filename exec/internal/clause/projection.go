package clause

import (
	"maps"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

func (c *compiler) with(clause *syntax.With) error {
	// A plain WITH * leaves the scope as it is, which may be large.
	keepsScope := clause.Star && !clause.Distinct && len(aggregatesIn(clause.Items)) == 0
	items := clause.Items
	if clause.Star && !keepsScope {
		items = c.withEveryVariable(clause.Pos, items)
	}
	for _, item := range items {
		name := nameOf(item)
		if v, ok := c.imported[name]; ok && !c.isVariable(item.Expr, v) {
			return alreadyBound(item, name, "a subquery cannot declare it again")
		}
	}
	if keepsScope {
		for _, slot := range c.simulated {
			c.slots[slot].mentioned = true
		}
	}
	columns, ec, err := c.projection(&clause.Projection, items)
	if err != nil {
		return err
	}
	if clause.Where != nil {
		s, err := c.filter(ec, clause.Where)
		if err != nil {
			return err
		}
		c.pipeline.stages = append(c.pipeline.stages, s)
	}
	if c.simulated = nil; !keepsScope {
		c.scope = c.scopeOf(columns)
	}
	return nil
}

func (c *compiler) isVariable(e syntax.Expr, v expr.Variable) bool {
	variable, ok := e.(*syntax.Variable)
	return ok && c.scope[variable.Name] == v
}

// nameOf returns the variable that an item declares.
func nameOf(item *syntax.Item) string {
	if v, ok := item.Expr.(*syntax.Variable); ok && item.Alias == "" {
		return v.Name
	}
	return item.Name()
}

func (c *compiler) result(clause *syntax.Return) ([]column, error) {
	items := clause.Items
	if clause.Star {
		if len(c.scope) == 0 && c.imported == nil {
			return nil, syntax.Errorf(clause, "RETURN * needs a variable in scope")
		}
		items = c.withEveryVariable(clause.Pos, items)
	}
	columns, _, err := c.projection(&clause.Projection, items)
	c.read(slotsOf(columns)...)
	return columns, err
}

// withEveryVariable puts before the items what * stands for: the variables that they do not name.
func (c *compiler) withEveryVariable(at syntax.Pos, items []*syntax.Item) []*syntax.Item {
	unnamed := maps.Clone(c.scope)
	for _, item := range items {
		delete(unnamed, nameOf(item))
	}
	var all []*syntax.Item
	for _, name := range slices.Sorted(maps.Keys(unnamed)) {
		all = append(all, &syntax.Item{Pos: at, Expr: &syntax.Variable{Pos: at, Name: name}, Alias: name})
	}
	return append(all, items...)
}

func slotsOf(columns []column) []int {
	slots := make([]int, len(columns))
	for i, column := range columns {
		slots[i] = column.Slot
	}
	return slots
}

// scopeOf returns the scope that has just some columns, and what a subquery has from outside.
func (c *compiler) scopeOf(columns []column) scope {
	s := scope{}
	maps.Copy(s, c.imported)
	for _, column := range columns {
		s[column.name] = column.Variable
	}
	return s
}

// projection compiles what WITH and RETURN share. It also returns a compiler that
// sees what ORDER BY does, which is what the WHERE of a WITH sees too.
func (c *compiler) projection(p *syntax.Projection, items []*syntax.Item) ([]column, *expr.Compiler, error) {
	columns, named := make([]column, len(items)), map[string]bool{}
	var keys, aggregating []int
	for i, item := range items {
		if columns[i].name = nameOf(item); named[columns[i].name] {
			return nil, nil, syntax.Errorf(item, "two columns are named %s; rename one with AS", schema.QuoteVariable(syntax.Shorten(columns[i].name)))
		}
		if named[columns[i].name] = true; expr.UsesOf(item).Aggregates {
			aggregating = append(aggregating, i)
		} else {
			keys = append(keys, i)
		}
	}
	if err := c.computeColumns(c.expressions(c.scope), items, columns, keys); err != nil {
		return nil, nil, err
	}
	if len(aggregating) == 0 && !p.Distinct {
		for _, column := range columns {
			c.scope[column.name] = column.Variable
		}
		ec := c.expressions(c.scope)
		return columns, ec, c.addPaging(ec, p.Paging)
	}
	ec, err := c.condense(items, columns, keys, aggregating)
	if err != nil {
		return nil, nil, err
	}
	return columns, ec, c.addPaging(ec, p.Paging)
}

// computeColumns sets the variables of the columns at some positions.
func (c *compiler) computeColumns(ec *expr.Compiler, items []*syntax.Item, columns []column, positions []int) (err error) {
	computed := &project{}
	for _, i := range positions {
		if columns[i].Variable, err = c.compute(computed, ec, items[i].Expr); err != nil {
			return err
		}
	}
	c.addProject(computed)
	return nil
}
