package acceptance

import (
	"testing"

	"github.com/gstore-db/gstore/internal/match"
)

func TestMain(m *testing.M) {
	// On these small graphs, about half of the work is then shared among goroutines.
	match.WorthSharing = 50
	m.Run()
}
