package bind

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

func (b *binder) simulation(clause *syntax.Match) (defined []string, err error) {
	s := &plan.Simulation{At: clause.Pos}
	hoist := func(operand syntax.Expr) (string, bool) {
		value, _, err := b.names().expression(operand)
		if err != nil {
			return "", false
		}
		parameter := b.query.Declare(plan.Text(operand), expr.Any)
		s.Operands = append(s.Operands, plan.Operand{Parameter: parameter, Value: value})
		return parameter, true
	}
	if s.Pattern, err = lower.Match(clause, lower.Outer{Variables: b.earlier(clause), Hoist: hoist}); err != nil {
		return nil, err
	}
	declare := func(name string, t expr.Type) string {
		variable := b.declareElement(name, t)
		if name != "" {
			b.simulated = append(b.simulated, variable)
		}
		return variable
	}
	for _, n := range s.Pattern.Nodes {
		s.Nodes = append(s.Nodes, declare(n.Name, expr.Node))
	}
	for _, e := range s.Pattern.Edges {
		s.Edges = append(s.Edges, declare(e.Name, expr.Edge))
	}
	b.simulations = append(b.simulations, s)
	b.add(s)
	return slices.Concat(s.Nodes, s.Edges), nil
}

// nameElements notes which elements make the rows of a simulation, once the whole query has been seen.
func (b *binder) nameElements(s *plan.Simulation) error {
	const advice = "RETURN MATCHES gives the matches of every variable"
	p := s.Pattern
	for e, variable := range s.Edges {
		if b.mentioned[variable] {
			s.NamedEdges, s.Named = append(s.NamedEdges, e), s.Named|p.Edges[e].Ends()
		}
	}
	for u, variable := range s.Nodes {
		if b.mentioned[variable] {
			s.Named = s.Named.With(u)
		}
	}
	if s.Named == 0 {
		return syntax.Errorf(s.At, "the rows of %s are those of the variables that the rest of the query uses, and it uses none; %s", p.Mode, advice)
	}
	if unconnected := s.Named &^ p.Reach(schema.NodeSet(0).With(s.Named.First()), s.Named); unconnected != 0 {
		return syntax.Errorf(s.At, "%s cannot make rows of %s and %s, as no edges between the variables in use connect them; use the nodes between them too, or %s",
			p.Mode, nodeName(p, s.Named.First()), nodeName(p, unconnected.First()), advice)
	}
	return nil
}

func nodeName(p *schema.Pattern, u int) string {
	if p.Nodes[u].Name == "" {
		return "an unnamed node"
	}
	return schema.QuoteVariable(p.Nodes[u].Name)
}
