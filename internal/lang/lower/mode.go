package lower

import (
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// The modes that allow a feature, as a message names them.
const (
	rowModes         = "MATCH and MATCH ISOMORPHIC"
	dualMode         = "MATCH DUAL SIMULATION"
	allButSimulation = "MATCH, MATCH ISOMORPHIC and MATCH DUAL SIMULATION"
)

func notInMode(at syntax.Node, mode schema.Mode, feature, modes string) error {
	return syntax.Errorf(at, "%s does not allow %s; that works in %s", mode, feature, modes)
}

// checkMode refuses the parts of a path that a mode does not have.
func checkMode(mode schema.Mode, path *syntax.Path) error {
	if at, feature := beyondPatterns(path); at != nil && mode.Simulates() {
		return notInMode(at, mode, feature, rowModes)
	}
	for _, e := range path.Edges {
		switch {
		case e.AtLeast > 0 && mode != schema.DualSimulation:
			return notInMode(e, mode, "a count on an edge", dualMode)
		case e.Direction == schema.Either && mode == schema.Simulation:
			return notInMode(e, mode, "an undirected edge", allButSimulation)
		}
	}
	return nil
}

// beyondPatterns returns the first part of a path that no [schema.Pattern] can hold, or nil.
func beyondPatterns(path *syntax.Path) (at syntax.Node, feature string) {
	switch {
	case path.Search != syntax.EveryPath:
		return path, path.Search.String() + "()"
	case path.Variable != "":
		return path, "a path variable"
	}
	for _, e := range path.Edges {
		if e.Length != nil {
			return e, "a variable-length edge"
		}
	}
	return nil, ""
}

// tooRich returns the error for a feature that plain queries have and a whole pattern cannot.
func tooRich(at syntax.Node, mode schema.Mode, feature string) error {
	if mode.Simulates() {
		return notInMode(at, mode, feature, rowModes)
	}
	return syntax.Errorf(at, "a view, or a pattern compared with views, cannot have %s; that works in queries with %s", feature, rowModes)
}
