package exec

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/saturate"
)

// Operator is one step of a plan, with its figures. Those of a step include the steps inside it.
type Operator struct {
	Text  string
	Depth int // how many steps it lies inside
	// EstimatedRows is for the whole statement, as is Actual, which is set only in a profile.
	EstimatedRows int64
	Actual        *Actual
}

// Actual is what a step has done.
type Actual struct {
	Rows    int64
	Work    int64
	Elapsed time.Duration
}

// addSteps describes the plan of an instance that has been prepared or, if it is profiled, run.
func (p *Plan) addSteps(in *instance) error {
	lines, err := in.plan.Explain()
	for _, line := range lines {
		indent, text := strings.Repeat("  ", line.Depth), line.Text
		if line.Node != nil {
			op := operatorOf(line, in.profile)
			p.Operators, text = append(p.Operators, op), text+"  ["+op.figures()+"]"
		}
		if p.Steps = append(p.Steps, indent+text); line.Pattern != nil {
			for _, detail := range line.Pattern.Steps {
				p.Steps = append(p.Steps, indent+"  "+detail)
			}
			p.Patterns = append(p.Patterns, patternPlan(line.Pattern))
		}
	}
	return err
}

func operatorOf(line physical.Line, profiled bool) Operator {
	op := Operator{Text: line.Text, Depth: line.Depth, EstimatedRows: int64(math.Ceil(line.Node.Rows - 1e-6))}
	if done := line.Node.Profile; profiled {
		op.Actual = &Actual{int64(min(done.Rows, saturate.Max)), done.Work, done.Elapsed}
	}
	return op
}

func (op *Operator) figures() string {
	if op.Actual == nil {
		return fmt.Sprintf("estimated rows %d", op.EstimatedRows)
	}
	return fmt.Sprintf("estimated rows %d, rows %d, work %d, time %s", op.EstimatedRows, op.Actual.Rows, op.Actual.Work, op.Actual.Elapsed.Round(time.Microsecond))
}
