package spool

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestFramesComeBackFromFileAndMemory(t *testing.T) {
	dir := t.TempDir()
	s := New(dir)
	sizes := []int{0, 1, bufferSize - 5, 10, 3 * bufferSize, bufferSize / 3, bufferSize, 7}
	starts := make([]int64, len(sizes))
	for i, size := range sizes {
		starts[i] = s.Size()
		require.NoError(t, s.WriteFrame(bytes.Repeat([]byte{byte(i)}, size)))
	}
	for first, start := range starts {
		frames := s.Frames(start, s.Size(), 64)
		for i := first; i < len(sizes); i++ {
			frame, err := frames.Next(nil)
			require.NoError(t, err)
			require.True(t, bytes.Equal(bytes.Repeat([]byte{byte(i)}, sizes[i]), frame))
		}
		_, err := frames.Next(nil)
		require.Equal(t, io.EOF, err)
	}
	s.Close()
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Empty(t, left)
}

func TestMissingFolderIsAnError(t *testing.T) {
	_, err := New(filepath.Join(t.TempDir(), "absent")).Write(make([]byte, 2*bufferSize))
	require.ErrorContains(t, err, "temporary file")
}
