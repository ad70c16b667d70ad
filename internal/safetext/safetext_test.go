package safetext

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTerminalEscapesOnlyWhatATerminalObeys(t *testing.T) {
	assert.Equal(t, "Zoë 👩\u200d💻 \\", Terminal("Zoë 👩\u200d💻 \\"))
	assert.Equal(t, `\u001B[31m\n\r\t\u009B\u202E\xFF`, Terminal("\x1b[31m\n\r\t\u009b\u202e\xff"))
}

func TestExcerptIsShort(t *testing.T) {
	assert.Equal(t, `"a\n"`, Excerpt("a\n"))
	assert.Equal(t, `"`+strings.Repeat("é", 60)+`"...`, Excerpt(strings.Repeat("é", 61)))
}

func TestGuardFormula(t *testing.T) {
	for _, formula := range []string{"=1+1", "+1", "-x", "@SUM(A1)", "\t=1", "\r=1", "  =1"} {
		assert.Equal(t, "'"+formula, GuardFormula(formula))
	}
	for _, text := range []string{"", " ", "a=1"} {
		assert.Equal(t, text, GuardFormula(text))
	}
}

func TestAppendCSV(t *testing.T) {
	for text, want := range map[string]string{"a b": "a b", "": `""`, " a": `" a"`, `a"b`: `"a""b"`, "a;=1": `"a;=1"`, "a\nb": "\"a\nb\""} {
		assert.Equal(t, want, string(AppendCSV(nil, text)))
	}
}

func TestDOT(t *testing.T) {
	assert.Equal(t, `"a\"];\\N\n&amp;lt;\\"`, DOT("a\"];\\N\n&lt;\\"))
	assert.NotEqual(t, DOT("\x1b"), DOT(`\u001B`))
}

func TestChunksKeepCharactersWhole(t *testing.T) {
	assert.Equal(t, []string{"aé", "€b", "💻"}, slices.Collect(Chunks("aé€b💻", 4)))
	assert.Equal(t, []string{"\x80\x80\x80\x80", "\x80"}, slices.Collect(Chunks("\x80\x80\x80\x80\x80", 4)))
	assert.Empty(t, slices.Collect(Chunks("", 4)))
}
