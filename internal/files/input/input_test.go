package input

import (
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/schema"
)

var errBroken = errors.New("broken")

func readAll(t *testing.T, o Options, read func(*Stream) error, sources ...Source) error {
	_, err := ReadAll(t.Context(), sources, o, read, func(*ingest.Batch) error { return errBroken })
	return err
}

func named(name string, continues bool) Source {
	return Source{Name: name, Reader: strings.NewReader(name), Continues: continues}
}

func TestAnErrorNamesItsFileOnce(t *testing.T) {
	for want, read := range map[string]func(*Stream) error{
		"a: broken":         func(*Stream) error { return errBroken },
		"a, line 3: broken": func(in *Stream) error { return in.ErrorAt(3, errBroken) },
		"b: broken":         func(in *Stream) error { return in.EachContinuation(func(*Stream) error { return errBroken }) },
		"broken":            func(in *Stream) error { return in.Yield(&ingest.Batch{}) },
	} {
		require.EqualError(t, readAll(t, Options{}, read, named("a", false), named("b", true)), want)
	}
}

func TestAMissingFileIsFoundBeforeAnyIsRead(t *testing.T) {
	err := readAll(t, Options{}, func(*Stream) error { return errBroken }, named("a", false), Source{Name: filepath.Join(t.TempDir(), "b")})
	require.ErrorIs(t, err, schema.ErrNotFound)
}

func TestAnOptionMustNameAColumnThatSomeSourceHas(t *testing.T) {
	read := func(in *Stream) error { in.SawColumn(in.Name); return nil }
	require.NoError(t, readAll(t, Options{KeyColumn: " B"}, read, named("a", false), named("b", false)))
	require.ErrorContains(t, readAll(t, Options{IgnoreColumns: []string{"c"}}, read, named("a", false)), `no file has a column called "c"`)
}

func TestAPipeCanBeReadFromItsEnd(t *testing.T) {
	last := make([]byte, 1)
	require.NoError(t, readAll(t, Options{}, func(in *Stream) error {
		return in.WithRandomAccess(func(file io.ReaderAt, size int64) error {
			_, err := file.ReadAt(last, size-1)
			return err
		})
	}, named("abc", false)))
	assert.Equal(t, "c", string(last))
}
