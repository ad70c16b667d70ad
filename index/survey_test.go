package index

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestASampleScalesToTheWhole(t *testing.T) {
	const nodes, stride = 100_000, 8
	var unique, ofOneValue state
	sampled := 0
	for v := range uint32(nodes) {
		// A sample of every eighth id would miss all of these.
		if isSampled(v*stride+1, stride) {
			unique.resize(0, 1)
			sampled++
		}
	}
	ofOneValue.resize(0, sampled)
	unique.scale(stride, false)
	ofOneValue.scale(stride, false)
	require.EqualValues(t, 1, unique.summary().longest)
	require.InEpsilon(t, nodes, unique.summary().rows, 0.02)
	require.EqualValues(t, 1, ofOneValue.summary().rows)
	require.InEpsilon(t, nodes, ofOneValue.summary().longest, 0.02)
}
