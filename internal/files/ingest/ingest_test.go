package ingest

import (
	"errors"
	"io"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
)

func countTo(n int, end error) func() (int, error) {
	i := 0
	return func() (int, error) {
		if i++; i > n {
			return 0, end
		}
		return i, nil
	}
}

func TestInOrderUsesEveryResultBeforeTheErrorThatEndedTheInput(t *testing.T) {
	secondDone := make(chan struct{})
	var used []int
	err := InOrder(t.Context(), countTo(5, io.ErrClosedPipe), func(i int, result *int) {
		switch *result = i; i {
		case 1:
			<-secondDone
		case 2:
			close(secondDone)
		}
	}, func(result *int) error { used = append(used, *result); return nil })
	require.ErrorIs(t, err, io.ErrClosedPipe)
	assert.Equal(t, []int{1, 2, 3, 4, 5}, used)
}

func TestNoWorkOutlivesInOrder(t *testing.T) {
	refused, next := errors.New("refused"), countTo(1000, io.EOF)
	var running atomic.Int64
	err := InOrder(t.Context(), func() (int, error) { running.Add(1); return next() },
		func(int, *int) { running.Add(-1) }, func(*int) error { return refused })
	require.ErrorIs(t, err, refused)
	assert.Zero(t, running.Load())
}

func TestABatchSortsLabelsAndRejectsWhatNoDatabaseHolds(t *testing.T) {
	b := Batch{File: &File{Name: "f\x1b", KeyColumn: "id", TargetColumn: "to"}}
	b.AddNode(Node{NodeRecord: schema.NodeRecord{Key: "a", Labels: []string{"B", "A", "B"}}})
	b.AddNode(Node{Origin: Origin{Line: 2}})
	b.AddEdge("a", "T", strings.Repeat("k", schema.MaxKeyBytes+1), nil, Origin{Line: 3})
	require.Len(t, b.Nodes, 1)
	assert.Equal(t, []string{"A", "B"}, b.Nodes[0].Labels)
	require.Len(t, b.Bad, 2)
	require.ErrorContains(t, b.Bad[0], "line 2, column id: the key is missing")
	assert.NotContains(t, b.Bad[0].Error(), "\x1b")
	require.ErrorIs(t, b.Bad[1], schema.ErrLimit)
	assert.Equal(t, "to", b.Bad[1].Column)
}
