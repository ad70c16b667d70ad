package clause

import (
	"fmt"
	"strings"

	"github.com/gstore-db/gstore/exec/internal/solve"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// Step is one operator of a program.
type Step struct {
	Text string
	// Depth is how many operators it lies inside, as those of a subquery or an OPTIONAL MATCH do.
	Depth int
	// Pattern says how the operator's pattern is answered, if it has one of fixed length.
	Pattern *solve.Explanation
}

// Explain returns the operators in the order in which rows pass them. It must follow Prepare.
func (p *Program) Explain() ([]Step, error) {
	var e explainer
	err := e.pipeline(p.main)
	return e.steps, err
}

type explainer struct {
	steps []Step
	depth int
}

// say adds a step. It returns nil, so that describing an operator can be one statement.
func (e *explainer) say(format string, args ...any) error {
	e.steps = append(e.steps, Step{Text: fmt.Sprintf(format, args...), Depth: e.depth})
	return nil
}

// around adds a step with the steps of some pipelines inside it.
func (e *explainer) around(text string, inner ...*pipeline) error {
	err := e.say("%s", text)
	e.depth++
	for i := 0; i < len(inner) && err == nil; i++ {
		err = e.pipeline(inner[i])
	}
	e.depth--
	return err
}

func (e *explainer) pipeline(p *pipeline) error {
	for _, s := range p.stages {
		for _, sub := range s.subqueries {
			if err := e.around("subquery of the next step", sub.pipeline); err != nil {
				return err
			}
		}
		if err := s.describe(e); err != nil {
			return err
		}
	}
	return nil
}

// listed returns parts of a query as text of a length that suits one line.
func listed[T syntax.Node](separator string, nodes ...T) string {
	const most = 8
	var texts []string
	for _, n := range nodes[:min(most, len(nodes))] {
		texts = append(texts, syntax.Shorten(syntax.Print(n)))
	}
	if len(nodes) > most {
		texts = append(texts, fmt.Sprintf("%d more", len(nodes)-most))
	}
	return strings.Join(texts, separator)
}
