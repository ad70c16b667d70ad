package expr

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// caseMapping follows the full rules of Unicode that hold in every language: a character may become
// several, and a sigma depends on its place in the word.
type caseMapping struct {
	ascii func(string) string
	full  func(language.Tag, ...cases.Option) cases.Caser
}

var (
	toLower = unaryFunction(String, String, caseMapping{strings.ToLower, cases.Lower}.apply)
	toUpper = unaryFunction(String, String, caseMapping{strings.ToUpper, cases.Upper}.apply)
)

func (m caseMapping) apply(env *Env, v schema.Value) (_ schema.Value, err error) {
	text := v.Text()
	if len(text) <= chunkBytes {
		text = m.part(env, text, 0, len(text))
		return schema.StringValue(text), env.hold(int64(len(text)))
	}
	mapped, err := reserve[byte](env, int64(len(text)))
	for from, to := 0, 0; err == nil && from < len(text); from = to {
		to = safetext.CharacterStart(text, from+chunkBytes)
		mapped, err = env.appendText(mapped, m.part(env, text, from, to))
	}
	return textValue(mapped), err
}

// part maps text[from:to].
func (m caseMapping) part(env *Env, text string, from, to int) string {
	part := text[from:to]
	if !strings.ContainsFunc(part, func(r rune) bool { return r >= utf8.RuneSelf }) {
		env.Stop(len(part) / bytesPerUnit)
		return m.ascii(part)
	}
	const slowerThanASCII, context, mostGrowth = 4, 128, 3
	env.Stop(slowerThanASCII * (1 + len(part)/bytesPerUnit))
	// The text on either side decides between σ and ς, which are of one length, and nothing else.
	start, end := safetext.CharacterStart(text, from-context), safetext.CharacterStart(text, to+context)
	caser, room := m.full(language.Und), make([]byte, mostGrowth*(end-start)+utf8.UTFMax)
	// Caser.String works in short steps, and forgets between them that it is inside a word.
	mappedLength := func(text string) int {
		caser.Reset()
		n, _, _ := caser.Transform(room, []byte(text), true) // it has room, and all the text
		return n
	}
	before, after := mappedLength(text[start:from]), mappedLength(text[to:end])
	return string(room[before : mappedLength(text[start:end])-after])
}
