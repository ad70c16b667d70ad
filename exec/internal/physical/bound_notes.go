package physical

import (
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// BoundNotes says why the prepared statement has no bound, or what its bound will grow with.
func (p *Plan) BoundNotes() (notes []string) {
	if b := p.outcome; b.obstacle != "" {
		return []string{b.obstacleText()}
	}
	note := func(text string) {
		if !slices.Contains(notes, text) {
			notes = append(notes, text)
		}
	}
	p.Main.Walk(func(n *Node) {
		switch step := n.Step.(type) {
		case *Join:
			for _, label := range step.Matcher.WholeLabels() {
				if label == "" {
					note("it rests on the number of nodes, and will grow with the graph")
				} else {
					note(fmt.Sprintf("it rests on the size of the label %s, and will grow with it", schema.QuoteName(label)))
				}
			}
		case *Traverse:
			if step.Hop.Route().Chain {
				note(fmt.Sprintf("it rests on the longest chain that the edges of %s could make, and will grow with their number", step.Text))
			}
		}
	})
	return notes
}

func (b *bounder) obstacleText() string {
	line, column := b.obstacleAt.LineColumn()
	return fmt.Sprintf("line %d, column %d: %s", line, column, b.obstacle)
}
