package textin

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/gzip"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestChunksAreWholeLinesAndKnowTheirNumbers(t *testing.T) {
	for _, end := range []string{"\n", "\r\n", "\r"} {
		// With 17 bytes to a line, a CR is the last byte of the first chunk.
		line := strings.Repeat("x", 17-len(end)) + end
		text, lines := NewText(iotest.HalfReader(strings.NewReader("ab"[:len(end)]+strings.Repeat(line, 10_000))), 1), 0
		chunk, err := text.Next(WholeLines)
		for ; err == nil; chunk, err = text.Next(WholeLines) {
			require.EqualValues(t, lines+1, chunk.Line)
			require.True(t, strings.HasSuffix(chunk.Text, line))
			lines += strings.Count(chunk.Text, end)
		}
		require.ErrorIs(t, err, io.EOF)
		assert.Equal(t, 10_000, lines)
	}
}

func TestCutLine(t *testing.T) {
	long := strings.Repeat("x", 511)
	for text, want := range map[string][2]string{
		"a\nb\r": {"a", "b\r"}, "a\rb\n": {"a", "b\n"}, "a": {"a", ""}, long + "\r\nb": {long, "b"},
	} {
		line, rest := CutLine(text)
		assert.Equal(t, want, [2]string{line, rest})
	}
}

func TestDecode(t *testing.T) {
	for _, c := range []struct{ bytes, named, text, encoding string }{
		{"Zoë", "", "Zoë", "utf-8"},
		{"Zo\xeb", "", "Zoë", "windows-1252"},
		{"\xcc\xee\xf1\xea", "", "\xcc\xee\xf1\xea", "utf-8"}, // left for the reader to refuse
		{"\xcc\xee\xf1\xea", "CP1251", "Моск", "cp1251"},
		{"a\x00b\x00", "", "ab", "utf-16le"},
		{"\xfe\xff\x00a", "gbk", "a", "utf-16be"},
	} {
		d, err := Decode(bufio.NewReader(strings.NewReader(c.bytes)), c.named)
		require.NoError(t, err)
		text, err := io.ReadAll(d)
		require.NoError(t, err)
		assert.Equal(t, [2]string{c.text, c.encoding}, [2]string{string(text), d.Encoding})
	}
}

func TestAFailureToReadIsNotBlamedOnTheArchive(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte("some text"))
	require.NoError(t, errors.Join(err, w.Close()))
	readUntil := func(end error) error {
		d, err := Decompress(io.MultiReader(bytes.NewReader(packed.Bytes()[:packed.Len()-4]), iotest.ErrReader(end)))
		require.NoError(t, err)
		defer d.Close()
		_, err = io.ReadAll(d)
		return err
	}
	require.ErrorIs(t, readUntil(io.ErrClosedPipe), io.ErrClosedPipe)
	require.ErrorContains(t, readUntil(io.EOF), "damaged or cut short")
}
