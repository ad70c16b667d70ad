package main

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

func TestScriptsAreReadInEveryUnicodeEncoding(t *testing.T) {
	const script = "RETURN 'Zoë 東京 🙂';\r\n"
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		saved, err := e.NewEncoder().String(script)
		require.NoError(t, err)
		read, err := io.ReadAll(asUTF8(strings.NewReader(saved)))
		require.NoError(t, err)
		assert.Equal(t, script, string(read), e)
	}
}
