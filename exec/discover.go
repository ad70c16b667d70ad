package exec

import (
	"context"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/schema"
)

// Discovery is the constraints that the graph satisfies, and that do not exist yet.
type Discovery struct {
	Statements []string
	Findings   []Finding // one for each statement
	Max        int64     // none has a greater N
}

// Finding is one discovered constraint.
type Finding struct {
	// Kind is label, unique, property, dependency, degree or pair.
	Kind      string
	Statement string
	N         int64 // the length of its longest row
	Entries   int64 // the lengths of all rows together
}

// Discover finds constraints with an N of at most m. With asIndexes, its statements create indexes instead.
func (tx *Tx) Discover(ctx context.Context, m int64, asIndexes bool, progress schema.ProgressFunc) (Discovery, error) {
	d := Discovery{Statements: []string{}, Findings: []Finding{}, Max: m}
	err := tx.withCatalog(ctx, func(c *access.Catalog) error {
		all, err := index.Discover(ctx, tx.Store, c.Indexes, uint64(m), progress)
		for _, found := range all {
			found.Declared = !asIndexes
			f := Finding{string(found.Kind), found.Statement(), int64(found.N), int64(found.Entries)}
			d.Statements, d.Findings = append(d.Statements, f.Statement), append(d.Findings, f)
		}
		return err
	})
	return d, err
}
