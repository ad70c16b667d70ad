package exec

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/spelling"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/views"
)

// define carries out a statement of the kind Defines.
func (tx *Tx) define(ctx context.Context, s *Statement, progress schema.ProgressFunc) error {
	return tx.withCatalog(ctx, func(c *access.Catalog) error {
		switch tree := s.tree.(type) {
		case *syntax.CreateAccess:
			return tx.createAccess(ctx, c, tree, progress)
		case *syntax.CreateView:
			return tx.CreateViews(ctx, []*Statement{s}, progress)
		case *syntax.RefreshView:
			return tx.RefreshViews(ctx, []string{tree.Name}, progress)
		case *syntax.Drop:
			return tx.drop(c, tree)
		}
		return s.Errorf("%s defines nothing", s)
	})
}

func findIndex(c *access.Catalog, name string) *index.Index {
	if i := slices.IndexFunc(c.Indexes, func(x *index.Index) bool { return x.Name == name }); i >= 0 {
		return c.Indexes[i]
	}
	return nil
}

func findView(c *access.Catalog, name string) *views.View {
	if i := slices.IndexFunc(c.Views, func(v *views.View) bool { return v.Name == name }); i >= 0 {
		return c.Views[i]
	}
	return nil
}

func objectOf(a schema.Access) syntax.Object {
	if a.Declared {
		return syntax.ConstraintObject
	}
	return syntax.IndexObject
}

func noun(object syntax.Object) string { return strings.ToLower(object.String()) }

func (tx *Tx) createAccess(ctx context.Context, c *access.Catalog, create *syntax.CreateAccess, progress schema.ProgressFunc) error {
	a := create.Access
	existing, taken := findIndex(c, a.Name), map[string]bool{}
	if a.Name == "" {
		for _, x := range c.Indexes {
			if taken[x.Name] = true; x.Label == a.Label && x.Property == a.Property && x.Definition() == a.Definition() {
				existing = x
			}
		}
	}
	switch {
	case existing != nil && create.IfNotExists:
		return nil
	case existing != nil:
		return fmt.Errorf("%s %w; drop it first, or say IF NOT EXISTS", existing.Title(), schema.ErrExists)
	}
	for n := 1; a.Name == "" || taken[a.Name]; n++ {
		a.Name = noun(objectOf(a)) + "_" + strconv.Itoa(n)
	}
	return index.Create(ctx, tx.Store, a, create.Force, progress)
}

// CreateViews carries out CREATE VIEW statements together, on all cores.
func (tx *Tx) CreateViews(ctx context.Context, statements []*Statement, progress schema.ProgressFunc) error {
	return tx.withCatalog(ctx, func(c *access.Catalog) error {
		var definitions []views.Definition
		taken := map[string]bool{}
		for _, v := range c.Views {
			taken[v.Name] = true
		}
		for _, s := range statements {
			switch create, ok := s.tree.(*syntax.CreateView); {
			case !ok:
				return s.Errorf("expected CREATE VIEW")
			case !taken[create.Name]:
				definitions, taken[create.Name] = append(definitions, views.Definition{Name: create.Name, Pattern: s.view, Deferred: create.Deferred}), true
			case !create.IfNotExists:
				return fmt.Errorf("view %s %w; drop it first, or say IF NOT EXISTS", schema.QuoteName(create.Name), schema.ErrExists)
			}
		}
		return views.Create(ctx, tx.Store, definitions, progress)
	})
}

// RefreshViews computes the named views again, on all cores. With no names it takes the stale ones.
func (tx *Tx) RefreshViews(ctx context.Context, names []string, progress schema.ProgressFunc) error {
	return tx.withCatalog(ctx, func(c *access.Catalog) error {
		for _, name := range names {
			if findView(c, name) == nil {
				return notFound(c, syntax.ViewObject, name)
			}
		}
		return views.Refresh(ctx, tx.Store, slices.DeleteFunc(slices.Clone(c.Views), func(v *views.View) bool {
			return !slices.Contains(names, v.Name) && (len(names) > 0 || !v.Stale)
		}), progress)
	})
}

func (tx *Tx) drop(c *access.Catalog, drop *syntax.Drop) error {
	switch x, v := findIndex(c, drop.Name), findView(c, drop.Name); {
	case v != nil && drop.Object == syntax.ViewObject:
		v.Drop(tx.Store)
	case x != nil && drop.Object == objectOf(x.Access):
		x.Drop(tx.Store)
	case !drop.IfExists:
		return notFound(c, drop.Object, drop.Name)
	}
	return nil
}

func notFound(c *access.Catalog, object syntax.Object, name string) error {
	var known []string
	hint := ""
	consider := func(its syntax.Object, itsName string) {
		if its == object {
			known = append(known, itsName)
		} else if itsName == name {
			hint = "; did you mean the " + noun(its) + " of that name?"
		}
	}
	for _, x := range c.Indexes {
		consider(objectOf(x.Access), x.Name)
	}
	for _, v := range c.Views {
		consider(syntax.ViewObject, v.Name)
	}
	if nearest, ok := spelling.Nearest(name, known); ok && hint == "" {
		hint = "; did you mean " + schema.QuoteName(nearest) + "?"
	}
	return fmt.Errorf("%s %s %w%s", noun(object), schema.QuoteName(name), schema.ErrNotFound, hint)
}
