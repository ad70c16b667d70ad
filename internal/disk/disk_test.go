package disk

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAnInterceptedCallFailsAndWritesNothing(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "file"))
	require.NoError(t, err)
	defer file.Close()
	var seen []Call
	broken := errors.New("broken")
	stop := Intercept(func(call Call) error {
		seen = append(seen, call)
		return broken
	})
	for _, err := range []error{WriteAt(file, []byte("lost"), 4), Flush(file), FlushData(file)} {
		require.ErrorIs(t, err, broken)
	}
	stop()

	require.NoError(t, errors.Join(WriteAt(file, []byte("kept"), 0), FlushData(file), Flush(file), FlushFolder(t.TempDir())))
	require.Equal(t, []Call{{file, 4, []byte("lost")}, {File: file}, {File: file}}, seen)
	content, err := os.ReadFile(file.Name())
	require.NoError(t, err)
	require.Equal(t, "kept", string(content))
}
