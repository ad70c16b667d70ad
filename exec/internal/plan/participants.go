package plan

import "github.com/gstore-db/gstore/schema"

// Participants is RETURN MATCHES. It gives each named node and edge of the matches before it, once.
type Participants struct {
	noExpressions
	// Elements is nil after a [Simulation], whose matches are never enumerated.
	Elements []NamedElement
	// The variables of a row: the element's name, and one node or two.
	Name, Node, Target string
}

// NamedElement is a node, or the edge or list of edges that leads on from it.
type NamedElement struct {
	Name        string
	Node, Edges string // variables; Edges is empty for a node
	Direction   schema.Direction
}

// Defines returns the variables of a row.
func (p *Participants) Defines() []string { return []string{p.Name, p.Node, p.Target} }

func (*Participants) String() string { return "take each named element" }

func (p *Participants) needs(_ Demand, pass *demandPass) Demand { //nolint:unparam // it implements Step
	for _, e := range p.Elements {
		pass.use(e.Node, e.Edges)
	}
	return Demand{}
}
