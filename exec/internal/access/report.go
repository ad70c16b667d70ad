package access

import (
	"math"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/schema"
)

// unlimited is the Rows of a report that proves no limit.
const unlimited = math.MaxUint64

// Report says how a pattern will be answered.
type Report struct {
	Via   schema.Via
	Views []string
	// Bound is for one start. It is set whenever there is one, whichever access path was chosen.
	Bound *index.Bound
	// Rows is the most results of Next for one start.
	Rows         uint64
	RowsMeasured bool
	// FromViews says that the bound is that of a look-up in views, and not of a fetch plan.
	FromViews bool
	// Obstacle says why there is no bound. Version changes whenever the bound may have.
	Obstacle string
	Version  uint64
}

// Explanation is a report with its reasons.
type Explanation struct {
	Report
	Steps   []string
	Pattern *schema.Pattern
	// Sources names where each edge is read: a view, "graph" or "fetch plan".
	Sources []string
}
