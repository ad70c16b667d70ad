package acceptance

import (
	"testing"

	"github.com/gstore-db/gstore/internal/match"
)

func TestMain(m *testing.M) {
	// On these small graphs, some of the work then counts as large, and some does not, and batches fill.
	match.LargeWork, match.BatchRows = 50, 12
	m.Run()
}
