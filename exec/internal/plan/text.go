package plan

import (
	"fmt"
	"strings"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// String returns the plan with a step on each line, in the order in which rows pass them.
// Under a pattern stands what is demanded of it.
func (q *Query) String() string {
	var text strings.Builder
	q.write(&text, q.Main, "")
	return text.String()
}

func (q *Query) write(text *strings.Builder, p *Pipeline, indent string) {
	for _, step := range p.Steps {
		for _, planned := range SubqueriesIn(step.Expressions()...) {
			fmt.Fprintf(text, "%ssubquery of the next step\n", indent)
			q.write(text, q.Subqueries[planned.Number].Body, indent+"  ")
		}
		fmt.Fprintf(text, "%s%s\n", indent, step)
		if m, ok := step.(*Match); ok {
			fmt.Fprintf(text, "%s  demand: %s\n", indent, m.Demand)
		}
		for _, inner := range Inner(step) {
			q.write(text, inner, indent+"  ")
		}
	}
}

func (d Demand) String() string {
	parts := []string{"no column"}
	if len(d.Columns) > 0 {
		parts[0] = Names(d.Columns)
	}
	if !d.Repeats {
		parts = append(parts, "no repeats")
	}
	if d.Order != nil {
		parts = append(parts, "order by "+OrderText(d.Order))
	}
	switch {
	case d.Limit != nil && d.Exact:
		parts = append(parts, d.Limit.String())
	case d.Limit != nil:
		parts = append(parts, "may stop early")
	}
	return strings.Join(parts, "; ")
}

// Name returns a variable as it was written.
func Name(variable string) string {
	if written := syntax.WrittenName(variable); written != "" {
		return schema.QuoteVariable(syntax.Shorten(written))
	}
	return "_"
}

// Names returns some variables as they were written.
func Names(variables []string) string { return joined(", ", variables, Name) }

// Text returns some expressions, at a length that suits one line.
func Text(expressions ...syntax.Expr) string { return listed(", ", expressions) }

// Conjunction is [Text] for conditions that must all hold.
func Conjunction(conditions []syntax.Expr) string {
	return joined(" AND ", conditions, func(e syntax.Expr) string {
		if _, isLogical := e.(*syntax.Logical); isLogical && len(conditions) > 1 {
			return "(" + Text(e) + ")"
		}
		return Text(e)
	})
}

// OrderText returns the keys of ORDER BY.
func OrderText(keys []syntax.SortKey) string {
	return joined(", ", keys, func(key syntax.SortKey) string {
		if key.Descending {
			return Text(key.Expr) + " DESC"
		}
		return Text(key.Expr)
	})
}

func listed[T syntax.Node](separator string, nodes []T) string {
	return joined(separator, nodes, func(n T) string { return syntax.Shorten(syntax.PrintRenamed(n, named)) })
}

// named gives a name to the variable of an anonymous element.
func named(variable string) string {
	if variable != "" && syntax.WrittenName(variable) == "" {
		return "_"
	}
	return variable
}

func joined[T any](separator string, items []T, text func(T) string) string {
	const most = 8
	var texts []string
	for _, item := range items[:min(most, len(items))] {
		texts = append(texts, text(item))
	}
	if len(items) > most {
		texts = append(texts, fmt.Sprintf("%d more", len(items)-most))
	}
	return strings.Join(texts, separator)
}
