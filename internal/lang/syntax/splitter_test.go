package syntax

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
)

func split(t *testing.T, script string) []Source {
	t.Helper()
	var sources []Source
	for s := NewSplitter(iotest.OneByteReader(strings.NewReader(script))); ; {
		source, err := s.Next()
		if errors.Is(err, io.EOF) {
			return sources
		}
		require.NoError(t, err)
		sources = append(sources, source)
	}
}

func TestSplitter(t *testing.T) {
	for script, want := range map[string][]Source{
		"":                               nil,
		" ; // a;\n/* b; **/ ;// c":      nil,
		"\uFEFFa;é; b\n;\n\n  c":         {{"a", 1, 1}, {"é", 1, 3}, {"b\n", 1, 6}, {"c", 4, 3}},
		`a ';\';' ";" ` + "`;\\`; b":     {{`a ';\';' ";" ` + "`;\\`", 1, 1}, {"b", 1, 20}},
		"/* x */ a /* ; */ / b // ;\n;c": {{"a /* ; */ / b // ;\n", 1, 9}, {"c", 2, 2}},
		"a/;/* open":                     {{"a/", 1, 1}, {"/* open", 1, 4}},
		"a\xc3":                          {{"a\xff", 1, 1}},
	} {
		assert.Equal(t, want, split(t, script), script)
	}
}

func TestErrorsPointIntoTheScript(t *testing.T) {
	sources := split(t, "RETURN 1;\nRETURN 2; RETURN ?; RETURN\n  ?")
	_, err := sources[2].Parse()
	require.ErrorContains(t, err, "line 2, column 18:")
	_, err = sources[3].Parse()
	require.ErrorContains(t, err, "line 3, column 3:")
}

func TestSplitterStopsAtTheSemicolon(t *testing.T) {
	broken := errors.New("broken")
	s := NewSplitter(io.MultiReader(strings.NewReader("a;b"), iotest.ErrReader(broken)))
	source, err := s.Next()
	require.NoError(t, err)
	assert.Equal(t, "a", source.Text)
	_, err = s.Next()
	require.ErrorIs(t, err, broken, "half a statement must not run")
}

func TestSplitterRefusesAnOverlongStatement(t *testing.T) {
	_, err := NewSplitter(strings.NewReader("\n" + strings.Repeat("a", schema.MaxStatementBytes+1))).Next()
	require.ErrorIs(t, err, schema.ErrLimit)
	require.ErrorContains(t, err, "line 2, column 1: limit exceeded: a statement may be at most 16 MiB long")
}

func TestIncomplete(t *testing.T) {
	for text, want := range map[string]bool{
		"": false, "// note": false, "RETURN 1;": false, "RETURN 1; // note": false,
		"RETURN 1": true, "RETURN ';": true, "RETURN 1; /* ;": true, "RETURN 1; RETURN": true,
	} {
		assert.Equal(t, want, Incomplete(text), text)
	}
}
