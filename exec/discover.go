package exec

import (
	"context"
	"math"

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
	// Limit is the N that the statement declares, with any headroom. It is 0 for an index.
	Limit int64
	// Fragile marks a constraint whose N is no rule of the data, so that growth will break it.
	Fragile bool
}

// Discover finds constraints with an N of at most m. With asIndexes, its statements create indexes instead.
func (tx *Tx) Discover(ctx context.Context, m int64, asIndexes bool, progress schema.ProgressFunc) (Discovery, error) {
	return tx.DiscoverWithHeadroom(ctx, m, asIndexes, 1, progress)
}

// DiscoverWithHeadroom is [Tx.Discover] with the N of each fragile constraint multiplied by a factor, if that is above 1.
func (tx *Tx) DiscoverWithHeadroom(ctx context.Context, m int64, asIndexes bool, factor float64, progress schema.ProgressFunc) (Discovery, error) {
	d := Discovery{Statements: []string{}, Findings: []Finding{}, Max: m}
	err := tx.withCatalog(ctx, func(c *access.Catalog) error {
		all, err := index.Discover(ctx, tx.Store, c.Indexes, uint64(m), progress)
		for _, found := range all {
			fragile := !asIndexes && found.Fragile()
			if found.Declared = !asIndexes; asIndexes {
				found.Limit = 0
			} else if fragile && factor > 1 {
				const rounding = 1e-9 // 10 times 1.1 is a little over 11
				found.Limit = uint64(min(math.Ceil(float64(found.N)*factor-rounding), schema.MaxNodes))
			}
			f := Finding{string(found.Kind), found.Statement(), int64(found.N), int64(found.Entries), int64(found.Limit), fragile}
			d.Statements, d.Findings = append(d.Statements, f.Statement), append(d.Findings, f)
		}
		return err
	})
	return d, err
}
