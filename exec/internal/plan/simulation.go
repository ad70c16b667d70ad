package plan

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Simulation extends each row by the matches of a pattern in one of the two simulation modes.
type Simulation struct {
	At           syntax.Pos
	Pattern      *schema.Pattern
	Nodes, Edges []string // the variable of each element
	Operands     []Operand

	// The rows are the combinations of the elements that the rest of the query names, whether or not it reads them.
	Named      schema.NodeSet
	NamedEdges []int

	AfterWrite bool
	Demand     Demand
}

// Operand is a value that a pattern's conditions know as a parameter.
type Operand struct {
	Parameter string
	Value     syntax.Expr
}

func (s *Simulation) String() string { return lower.Text(s.Pattern) }

// Expressions implements [Step].
func (s *Simulation) Expressions() []*syntax.Expr {
	places := make([]*syntax.Expr, len(s.Operands))
	for i := range s.Operands {
		places[i] = &s.Operands[i].Value
	}
	return places
}

func (s *Simulation) needs(later Demand, pass *demandPass) Demand {
	defined := slices.Concat(s.Nodes, s.Edges)
	s.Demand = pass.of(later, defined)
	return later.filtered().orderedBy(notReading(defined))
}
