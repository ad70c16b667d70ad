package acceptance

import (
	"testing"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/source"
)

func TestMain(m *testing.M) {
	// On these small graphs, some of the work then counts as large, and some does not, and batches fill.
	match.LargeCost, join.BatchRows, source.LeastBatch = 50, 12, 3
	m.Run()
}
