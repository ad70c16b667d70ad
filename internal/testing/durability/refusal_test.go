package durability

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
)

// ofVersion changes the version in every header of the fixture, as docs/format.md describes it.
func ofVersion(t *testing.T, version byte) []byte {
	file := fixture(t)
	for rest := file; ; {
		at := bytes.Index(rest, []byte("format\x01\x00\x00\x00"))
		if at < 0 {
			return file
		}
		header := rest[at:][:len("format")+12]
		header[len("format")], rest = version, rest[at+len(header):]
		binary.LittleEndian.PutUint32(rest, crc32.Checksum(header, crc32.MakeTable(crc32.Castagnoli)))
	}
}

func TestWhatIsNoDatabaseIsRefusedAndLeftAlone(t *testing.T) {
	for name, c := range map[string]struct {
		file   []byte
		class  error
		advice string
	}{
		"empty":                   {nil, gstore.ErrDamaged, "right file"},
		"text":                    {bytes.Repeat([]byte("id,name\n"), 10_000), gstore.ErrDamaged, "right file"},
		"zeros":                   {make([]byte, 1<<16), gstore.ErrDamaged, "right file"},
		"another program's bbolt": {bytes.ReplaceAll(fixture(t), []byte("gstore"), []byte("gstorf")), gstore.ErrDamaged, "right file"},
		"cut short":               {fixture(t)[:8*pageSize], gstore.ErrDamaged, "cut short"},
		"newer":                   {ofVersion(t, 3), gstore.ErrNewerFormat, "upgrade gstore"},
	} {
		t.Run(name, func(t *testing.T) {
			path := newFile(t, c.file)
			_, reading := gstore.Open(path, gstore.Options{ReadOnly: true})
			_, writing := gstore.Open(path, gstore.Options{})
			for _, err := range []error{reading, writing, gstore.Compact(t.Context(), path)} {
				require.ErrorIs(t, err, c.class)
				require.ErrorContains(t, err, c.advice)
			}
			require.ErrorIs(t, gstore.Repair(t.Context(), path), c.class)
			require.True(t, bytes.Equal(c.file, readFile(t, path)))
		})
	}
}
