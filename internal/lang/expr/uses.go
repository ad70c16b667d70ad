package expr

import (
	"maps"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// Uses is what an expression depends on.
type Uses struct {
	// Variables are those it reads from outside itself, sorted. Every name inside a
	// pattern or a subquery is listed, as only the scope tells which of those are new.
	Variables  []string
	Parameters []string // sorted
	Patterns   bool     // it holds a pattern or a subquery
	Aggregates bool     // it holds an aggregate, outside any subquery or pattern comprehension
	Random     bool     // it may give another value each time, as rand() does
	Clock      bool     // it reads the statement's clock, as date() does
}

// Deterministic reports whether the same graph, row and parameters always give the same value.
func (u Uses) Deterministic() bool { return !u.Random && !u.Clock }

// UsesOf returns what an expression, or any other part of a tree, depends on.
func UsesOf(n syntax.Node) Uses {
	s := usesCollector{variables: map[string]bool{}, parameters: map[string]bool{}}
	s.visit(n)
	s.Variables, s.Parameters = slices.Sorted(maps.Keys(s.variables)), slices.Sorted(maps.Keys(s.parameters))
	return s.Uses
}

type usesCollector struct {
	Uses
	variables, parameters map[string]bool
	locals                []string
}

func (s *usesCollector) read(name string) {
	if name != "" && !slices.Contains(s.locals, name) {
		s.variables[name] = true
	}
}

func (s *usesCollector) visit(n syntax.Node) {
	switch n := n.(type) {
	case *syntax.Variable:
		s.read(n.Name)
	case *syntax.NodePattern:
		s.read(n.Variable)
	case *syntax.EdgePattern:
		s.read(n.Variable)
	case *syntax.Path:
		s.Patterns = true
		s.read(n.Variable)
	case *syntax.Parameter:
		s.parameters[n.Name] = true
	case *syntax.Call:
		s.Aggregates = s.Aggregates || IsAggregate(n)
		if f := functions[n.Name]; f != nil && len(n.Args) == 0 {
			s.Random, s.Clock = s.Random || f.volatility == volatile, s.Clock || f.volatility == stable
		}
	case *syntax.Subquery, *syntax.PatternComprehension:
		outside := s.Aggregates
		syntax.EachChild(n, s.visit)
		s.Patterns, s.Aggregates = true, outside
		return
	case *syntax.Planned:
		inner := UsesOf(n.Written)
		s.Patterns, s.Random, s.Clock = true, s.Random || inner.Random, s.Clock || inner.Clock
		for _, name := range inner.Parameters {
			s.parameters[name] = true
		}
	case *syntax.ListComprehension:
		s.loop(n.Iteration, "", n.Where, n.Result)
		return
	case *syntax.Quantifier:
		s.loop(n.Iteration, "", n.Where)
		return
	case *syntax.Reduce:
		s.visit(n.Initial)
		s.loop(n.Iteration, n.Accumulator, n.Step)
		return
	}
	syntax.EachChild(n, s.visit)
}

func (s *usesCollector) loop(it syntax.Iteration, accumulator string, body ...syntax.Expr) {
	s.visit(it.List)
	outside := len(s.locals)
	s.locals = append(s.locals, it.Variable, accumulator)
	for _, e := range body {
		if e != nil {
			s.visit(e)
		}
	}
	s.locals = s.locals[:outside]
}
