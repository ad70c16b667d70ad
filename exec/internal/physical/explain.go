package physical

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/plan"
)

// Line is one step of a plan, as it is shown.
type Line struct {
	Text string
	// Depth is how many steps it lies inside, as those of a subquery or an OPTIONAL MATCH do.
	Depth int
	// Node is nil for a heading.
	Node *Node
	// Pattern says how the step's pattern is answered, if it has one of fixed length.
	Pattern *access.Explanation
}

// Explain returns the steps in the order in which rows pass them. It must follow Prepare.
func (p *Plan) Explain() ([]Line, error) { return appendLines(nil, p.Main, 0) }

func appendLines(lines []Line, p Pipeline, depth int) (_ []Line, err error) {
	for _, n := range p {
		for i := 0; i < len(n.Subqueries) && err == nil; i++ {
			lines, err = appendLines(append(lines, Line{Text: "subquery of the next step", Depth: depth}), n.Subqueries[i].Pipeline, depth+1)
		}
		line := Line{Text: n.Step.String(), Depth: depth, Node: n}
		switch step := n.Step.(type) {
		case *Raise, *plan.Repeat:
			continue
		case *Join:
			explanation, failure := step.Matcher.Explain()
			line.Pattern, err = &explanation, cmp.Or(err, failure)
		}
		lines = append(lines, line)
		for i := 0; i < len(n.Inner) && err == nil; i++ {
			if _, isUnion := n.Step.(*plan.Union); isUnion && i > 0 {
				lines = append(lines, Line{Text: "and then", Depth: depth})
			}
			lines, err = appendLines(lines, n.Inner[i], depth+1)
		}
	}
	return lines, err
}

// Warnings returns what is certain to surprise the user of the plan.
func (p *Plan) Warnings() (warnings []string) {
	p.Main.Walk(func(n *Node) {
		if t, ok := n.Step.(*Traverse); ok && t.IsSearch() && t.Left == t.Right && t.Length.Min > 0 {
			warnings = []string{SameEndsWarning}
		}
	})
	return warnings
}

// MergeWarnings names the indexes that MERGE lacks. A run gives these only once that costs something.
func (p *Plan) MergeWarnings() (warnings []string) {
	p.Main.Walk(func(n *Node) {
		if merge, ok := n.Step.(*Merge); ok && merge.Table != nil && merge.Scans && !slices.Contains(warnings, merge.Table.Warning()) {
			warnings = append(warnings, merge.Table.Warning())
		}
	})
	return warnings
}
