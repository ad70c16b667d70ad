package exec

import (
	"context"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/views"
)

// Which views cover the pattern of a query.

// ParsePattern reads a query of one MATCH clause that a view could hold, and ignores
// what it returns. The RETURN may be left out.
func ParsePattern(text string) (*schema.Pattern, error) {
	m, err := matchClause(text)
	if err != nil {
		return nil, err
	}
	return lower.Match(m, lower.Outer{})
}

func matchClause(text string) (*syntax.Match, error) {
	statement, err := syntax.Parse(text)
	if err != nil {
		if m, bareErr := syntax.ParseMatch(text); bareErr == nil {
			return m, nil
		}
		return nil, err
	}
	if q, ok := statement.(*syntax.Query); ok && len(q.Parts) == 1 && len(q.Parts[0]) == 2 && !q.Writes() {
		if m, ok := q.Parts[0][0].(*syntax.Match); ok && !m.Optional {
			return m, nil
		}
	}
	return nil, syntax.Errorf(statement, "expected one MATCH clause, with or without a RETURN")
}

// Cover says whether views can answer a pattern.
type Cover struct {
	Contained bool
	Views     []string // sorted; if it is not contained, they cover as much as any can
	// Uncovered holds the variables of the edges that no view covers, or their text if they have none.
	Uncovered []string
	Steps     []string // where each edge is read, and why near misses do not serve
}

// Cover chooses views for a pattern.
func (tx *Tx) Cover(ctx context.Context, p *schema.Pattern, selection views.Selection, options *Options) (cover Cover, err error) {
	p = access.WithValues(p, options.Params.Get, func(param string) bool { return !options.has(param) })
	err = tx.withCatalog(ctx, func(c *access.Catalog) error {
		found := views.NewCover(tx.Store, p, c.Views, selection)
		cover = Cover{
			Contained: found.Complete(), Views: append([]string{}, found.Views()...), Uncovered: append([]string{}, found.Uncovered()...),
			Steps: append(found.Steps(), views.NearMisses(p, c.Views)...),
		}
		return nil
	})
	return cover, err
}
