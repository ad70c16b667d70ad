package simulation

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheFixpointRepeatsOnlyTheSemiJoinsThatMayRemoveMore(t *testing.T) {
	triangle := Pattern{Nodes: make([]Node, 3), Edges: []Edge{{0, "T", 1}, {1, "T", 2}, {2, "T", 0}}}
	var applied []int
	require.NoError(t, triangle.fixpoint(t.Context(), func(_ context.Context, join semiJoin) (bool, error) {
		applied = append(applied, join.from)
		return len(applied) == 3, nil // the focus shrinks, once
	}))
	assert.Equal(t, []int{2, 1, 0, 2}, applied)
}
