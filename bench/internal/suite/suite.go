package suite

import (
	"errors"
	"slices"
	"time"

	"github.com/gstore-db/gstore/bench/internal/measure"
)

// Scale sets the sizes of graphs, and the limits on time.
type Scale struct {
	Edges  int64
	Growth []int64
	Calls  int // in a series of look-ups
	Cap    time.Duration
}

// Suite makes cases.
type Suite struct {
	Scale
	// Dir is the work folder, and Shared the folder of public data, which may be absent.
	Dir, Shared string
	// Reload names the systems whose databases are built again, once.
	Reload []string
	Logf   func(format string, args ...any)

	rebuilt map[string]bool
}

// Cases returns all cases, in the order of the table. It builds nothing.
func (s *Suite) Cases() ([]*measure.Case, error) {
	hprd, err := s.hprd()
	snb, snbErr := s.snb()
	cases := slices.Concat(s.everyday(), s.properties(), s.lookups(), s.award(), s.simulations(), s.fromViews(), hprd, s.lsqb(), snb,
		s.imports(), s.commits(), s.writers(), s.upkeep(), s.goroutines(), s.growth(), s.everydayGrowth())
	for _, c := range cases {
		if c.Cap == 0 {
			c.Cap = s.Cap
		}
	}
	return cases, errors.Join(err, snbErr)
}

// longCap is for work whose time must be known, however long it takes.
const longCap = 10 * time.Minute

var peers = []string{"kuzu", "duckdb", "sqlite"}

func speedupGoal(ratio float64, against ...string) measure.Goal {
	return measure.Goal{Metric: measure.Median, Subject: "gstore", Against: against, Ratio: ratio}
}
