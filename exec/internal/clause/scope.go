package clause

import (
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// scope is the variables that a clause can read.
type scope = map[string]expr.Variable

// slot is what compiling knows of one place in the row.
type slot struct {
	read bool
	// tables is how many operators that keep rows come before the last read. Each must keep the slot.
	tables int
	// mentioned says that a later clause names it, even if only to pass it on or to count it.
	mentioned bool
	neverNull bool
	// labels are those that its node is known to have, for as long as compiler.writes equals writes.
	labels []string
	writes int
}

func (c *compiler) newSlot() int {
	c.slots = append(c.slots, slot{})
	return len(c.slots) - 1
}

// declare gives a slot to a node, an edge or a path. The name may be empty.
func (c *compiler) declare(name string, t expr.Type) int {
	v := expr.Variable{Slot: c.newSlot(), Type: t}
	c.slots[v.Slot].neverNull = true
	if name != "" {
		c.scope[name] = v
	}
	return v.Slot
}

// read notes that the operator being compiled reads some slots.
func (c *compiler) read(slots ...int) {
	for _, i := range slots {
		c.slots[i].read, c.slots[i].tables = true, c.tables
	}
}

func (c *compiler) knownLabels(slot int) []string {
	if s := c.slots[slot]; s.writes == c.writes {
		return s.labels
	}
	return nil
}

// learnLabels notes the labels of a matched node, unless rows may pass in which it did not match.
func (c *compiler) learnLabels(slot int, labels []string) {
	if slot >= c.firstSlot {
		c.slots[slot].labels, c.slots[slot].writes = labels, c.writes
	}
}

// expressions returns a compiler for the expressions of the next operator.
func (c *compiler) expressions(s scope) *expr.Compiler {
	return &expr.Compiler{Variables: s, NewSlot: c.newSlot, Hook: c.hook}
}

// hook notes which variables are read, and compiles what needs a match.
func (c *compiler) hook(ec *expr.Compiler, e syntax.Expr) (*expr.Expr, error) {
	switch e := e.(type) {
	case *syntax.Variable:
		if v, ok := ec.Lookup(e.Name); ok {
			c.read(v.Slot)
		}
	case *syntax.PatternPredicate:
		return c.patternPredicate(ec, e)
	case *syntax.PatternComprehension:
		return c.patternComprehension(ec, e)
	case *syntax.Subquery:
		return c.subquery(ec, e)
	}
	return nil, nil
}

// readsUnknown reports whether an expression reads a parameter that has no value, as when a query is only explained.
func (c *compiler) readsUnknown(uses expr.Uses) bool {
	return c.Unknown != nil && slices.ContainsFunc(uses.Parameters, c.Unknown)
}

// hide returns the name of a new hidden parameter, whose value will be in a slot.
func (c *compiler) hide(operand syntax.Expr, hidden hiddenParameter) string {
	for n := len(c.hidden) + 1; ; n++ {
		name := fmt.Sprintf("%s@%d", syntax.Shorten(syntax.Print(operand)), n)
		_, isHidden := c.hidden[name]
		if _, isWritten := slices.BinarySearch(c.parameters, name); !isHidden && !isWritten {
			c.hidden[name] = hidden
			return name
		}
	}
}
