package advise

import (
	"errors"
	"slices"
	"strconv"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/views"
)

// candidate is an index or a view that can be built and dropped again.
type candidate struct {
	index *index.Index // as supposed
	view  *views.View

	bounds bool  // it is wanted for a bound, whatever it saves
	serves []int // positions in the workload
	// bytes and size are known once it has been built.
	bytes int64
	size  views.Size
	undo  func() // nil unless it is built
}

// mayUse is far cheaper than asking the planner.
func (q *Query) mayUse(candidates []*candidate) bool {
	return slices.ContainsFunc(candidates, func(c *candidate) bool {
		if c.view != nil {
			return slices.ContainsFunc(q.patterns, func(p *schema.Pattern) bool {
				return len(views.NewCover(nil, p, []*views.View{c.view}, views.Minimal).Views()) > 0
			})
		}
		order := c.index.Ordered()
		return order == nil || slices.ContainsFunc(q.candidates, func(a schema.Access) bool {
			return a.Property == order.Properties[0] || slices.Contains(slices.Concat(a.Properties, a.OrderBy), order.Properties[0])
		})
	})
}

// build builds all of some candidates or, if they do not fit, none.
func (a *adviser) build(candidates []*candidate, room int64) (fits bool, err error) {
	for _, c := range candidates {
		switch {
		case c.bytes > room:
		case c.view != nil:
			err = a.buildView(c, room)
		default:
			err = a.buildIndex(c)
		}
		if room -= c.bytes; err != nil || c.undo == nil || room < 0 {
			a.drop(candidates)
			return false, err
		}
	}
	return true, nil
}

func (a *adviser) buildView(c *candidate, room int64) error {
	tx := a.derived.Tx
	v, bytes, err := views.CreateWithin(a.ctx, tx, c.view.Definition, room)
	if errors.As(err, new(*expr.Error)) {
		return nil // its condition fails on some node that the query never meets
	}
	if v != nil && err == nil {
		c.view, c.bytes, c.size, c.undo = v, bytes, v.Size(tx), func() { v.Drop(tx) }
	}
	return err
}

func (a *adviser) buildIndex(c *candidate) error {
	// Its entry in the catalog takes some room, and pages are not quite full.
	const overhead, slack = 256, 4
	tx, definition := a.derived.Tx, c.index.Access
	definition.Name = "advised"
	before := tx.BytesWritten()
	if err := index.Create(a.ctx, tx, definition, false, a.Progress); err != nil {
		return err
	}
	catalog, err := a.derived.Catalog()
	if err != nil {
		return err
	}
	written, built := tx.BytesWritten()-before, catalog.Indexes[len(catalog.Indexes)-1]
	c.bytes, c.undo = overhead+written+written/slack, func() { built.Drop(tx) }
	return nil
}

func (a *adviser) drop(candidates []*candidate) {
	for _, c := range candidates {
		if c.undo != nil {
			c.undo()
		}
		c.undo = nil
	}
}

// freeName returns the nth name, from 0, that no view had at the start.
func (a *adviser) freeName(nth int) string {
	for n := 1; ; n++ {
		if name := "advised_" + strconv.Itoa(n); !slices.Contains(a.viewNames, name) {
			if nth--; nth < 0 {
				return name
			}
		}
	}
}

// Proposal is an index, a table or a view that is worth creating.
type Proposal struct {
	Kind, Statement string
	Bytes           int64
	Serves          []int
	// Only a view has these.
	Name string
	Size views.Size
}

func (a *adviser) describe(s *selection) (proposals []Proposal) {
	named := 0
	for _, c := range s.chosen {
		p := Proposal{Kind: "index", Bytes: c.bytes, Serves: c.serves, Size: c.size}
		switch {
		case c.view != nil:
			d := views.Definition{Name: a.freeName(named), Pattern: c.view.Pattern}
			p.Kind, p.Name, p.Statement, p.Serves = "view", d.Name, d.String(), nil
			for i, o := range s.outcomes {
				if o.reads(c) {
					p.Serves = append(p.Serves, a.queries[i].Positions...)
				}
			}
			named++
		case c.bounds:
			p.Kind = "bound"
			fallthrough
		default:
			p.Statement = a.survey.Statement(c.index)
		}
		p.Serves = slices.Sorted(slices.Values(p.Serves))
		proposals = append(proposals, p)
	}
	return proposals
}

// reads reports whether the candidate is a view that the query reads.
func (o Outcome) reads(c *candidate) bool {
	return c.view != nil && slices.Contains(o.views, c.view.Name)
}
