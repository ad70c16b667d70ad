package expr

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
)

func TestFullCaseMapping(t *testing.T) {
	assertValues(t, map[string]string{
		"toUpper('straße ﬁn ŉ ǰ ᾳ')":        "'STRASSE FIN ʼN J\u030c ΑΙ'",
		"toLower('ΟΔΟΣ ΣΟΦΟΣ. Σ ΑΣ.Α Α1Σ')": "'οδος σοφος. σ ασ.α α1σ'",
		"lower('İI') + upper('ıi')":         "'i\u0307iII'",
	})
}

// Each function sees a long string in chunks, and must give what it would for the whole.
func TestLongStringsAgreeWithTheStandardLibrary(t *testing.T) {
	random, f := rand.New(rand.NewPCG(1, 2)), newFixture()
	for round := range 24 {
		alphabet := []rune([]string{"ab", "aaaaaaaab", "aß€💻", "aΣ "}[round%4])
		characters := make([]rune, random.IntN(3*chunkBytes)*min(round, 1))
		for i := range characters {
			characters[i] = alphabet[random.IntN(len(alphabet))]
		}
		from := random.IntN(len(characters) + 1)
		to := min(len(characters), from+[]int{0, 1, 20, 2000, 20_000}[round%5])
		text, part := string(characters), string(characters[from:to])
		slices.Reverse(characters)
		lower := []rune(text)
		for i, c := range lower {
			if c == 'Σ' && i > 0 && lower[i-1] != ' ' && (i+1 == len(lower) || lower[i+1] == ' ') {
				lower[i] = 'ς'
			}
		}
		f.params = nil
		for name, x := range map[string]any{"text": text, "part": part, "start": from, "n": to - from} {
			v, err := schema.ValueOf(x)
			require.NoError(t, err)
			f.params = f.params.With(name, v)
		}
		for e, want := range map[string]any{
			"size($text)":                     len(characters),
			"reverse($text)":                  string(characters),
			"substring($text, $start, $n)":    part,
			"right($text, $n)":                string([]rune(text)[len(characters)-(to-from):]),
			"$text CONTAINS $part":            true,
			"$text CONTAINS $part + 'b'":      strings.Contains(text, part+"b"),
			"$text ENDS WITH $part":           strings.HasSuffix(text, part),
			"$text + 'a' < $text + 'b'":       true,
			"replace($text, $part, '<>')":     strings.ReplaceAll(text, part, "<>"),
			"split($text, $part)":             strings.Split(text, part),
			"trim(' ' + $text + '\\n')":       strings.TrimSpace(text),
			"toUpper($text)":                  strings.ToUpper(strings.ReplaceAll(text, "ß", "ss")),
			"toLower($text)":                  strings.ToLower(string(lower)),
			"$text + 'x' =~ '[^x]*\\\\Qx'":    true,
			"$text + 'x' =~ '[^x]*' + 'x|y$'": true,
		} {
			got, err := f.eval(t, e)
			require.NoError(t, err, e)
			wanted, err := schema.ValueOf(want)
			require.NoError(t, err)
			assert.Zero(t, schema.Order(wanted, got), "%s in round %d", e, round)
		}
	}
}

func TestKeysOfLargeValuesAgreeWithOrder(t *testing.T) {
	f := newFixture()
	f.params = f.params.With("s", schema.StringValue(strings.Repeat("a", 2*chunkBytes)))
	v, err := f.eval(t, "[$s, $s + 'a', [$s], [$s, 1], [$s, 1.0], [$s, [1]], [[$s], 1], [$s, ''], [$s, []], [$s, {}], {k: $s}, ['k', $s], {l: $s}]")
	require.NoError(t, err)
	for i, a := range v.List() {
		for j, b := range v.List() {
			assert.Equal(t, schema.Order(a, b) == 0, slices.Equal(f.env.AppendKey(nil, a), f.env.AppendKey(nil, b)), "%d and %d", i, j)
		}
	}
}

// polledOut ends a run at its second poll.
type polledOut struct {
	Unlimited
	polls int
}

func (b *polledOut) Poll(int64) (int64, error) {
	if b.polls++; b.polls > 1 {
		return 0, context.Canceled
	}
	return UnitsPerPoll, nil
}

func TestALongCompilationIsNotWaitedFor(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	env := &Env{Budget: new(polledOut)}
	require.ErrorIs(t, env.runStage(quickUnits+1, 0, func() error { <-release; return nil }), context.Canceled)
}
