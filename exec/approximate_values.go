package exec

import (
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// patternWithValues reads a query's pattern with the values of its parameters written in, so
// that whatever is printed from it runs as it stands.
func patternWithValues(query string, options *Options) (*schema.Pattern, error) {
	clause, err := matchClause(query)
	if err != nil {
		return nil, err
	}
	// Faults are sought in the user's own text, so that errors point into it.
	p, err := lower.Match(clause, lower.Outer{})
	used := parametersIn(clause)
	if err != nil || len(used) == 0 {
		return p, err
	}
	for _, param := range used {
		if !options.has(param.Name) {
			return nil, missingParameter(clause, param.Name)
		}
	}
	// Only in canonical text is it known where a parameter ends.
	text := syntax.Print(clause)
	if clause, err = syntax.ParseMatch(text); err != nil {
		return nil, err
	}
	var filled strings.Builder
	from := 0
	for _, param := range parametersIn(clause) {
		filled.WriteString(text[from:param.Offset()] + "(" + syntax.Print(&syntax.Literal{Value: options.Params.Get(param.Name)}) + ")")
		from = param.Offset() + len(syntax.Print(param))
	}
	return lower.Parse(filled.String() + text[from:])
}

// parametersIn returns them in the order of the text.
func parametersIn(tree syntax.Node) (all []*syntax.Parameter) {
	syntax.Inspect(tree, func(n syntax.Node) bool {
		if param, ok := n.(*syntax.Parameter); ok {
			all = append(all, param)
		}
		return true
	})
	slices.SortFunc(all, func(a, b *syntax.Parameter) int { return a.Offset() - b.Offset() })
	return all
}
