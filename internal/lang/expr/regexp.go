package expr

import (
	"errors"
	"io"
	"unicode/utf8"
)

// keptRegexpBytes is the size up to which a compiled pattern is not charged, and outlives its run.
const keptRegexpBytes = 64 << 10

// cachedRegexp is the pattern that one =~ used last.
type cachedRegexp struct {
	*compiledRegexp
	charged int64 // until another pattern comes or the run ends
	spent   bool  // this run has counted the work of compiling it
}

// regexpTest returns the test of =~. A constant pattern is compiled now, if that takes work in proportion to its length.
func regexpTest(pattern *Expr) (stringTest, error) {
	if v, ok := pattern.Constant(); ok {
		const unitsPerByte, bytesPerByte = 256, 16 << 10
		length := int64(16 + len(v.Text()))
		re, err := compileRegexp(&Env{Budget: &foldBudget{bytes: bytesPerByte * length, work: min(unitsPerByte*length, quickUnits)}}, v.Text())
		if !errors.Is(err, errTooLargeToFold) {
			return func(env *Env, text, _ string) (bool, error) { return re.matches(env, text) }, err
		}
	}
	at := new(cacheKey)
	return func(env *Env, text, pattern string) (bool, error) {
		re, err := env.regexpAt(at, pattern)
		if err != nil {
			return false, err
		}
		return re.matches(env, text)
	}, nil
}

func (env *Env) regexpAt(at *cacheKey, pattern string) (*compiledRegexp, error) {
	cached := env.regexps[at]
	if cached == nil || !env.equalText(cached.source, pattern) {
		if delete(env.regexps, at); cached != nil {
			env.Budget.Release(cached.charged)
		}
		re, err := compileRegexp(env, pattern)
		if err != nil {
			return nil, err
		}
		if cached = (&cachedRegexp{compiledRegexp: re, spent: true}); re.bytes > keptRegexpBytes {
			if err := env.charge(re.bytes); err != nil {
				return nil, err
			}
			cached.charged = re.bytes
		}
		if env.regexps == nil {
			env.regexps = map[*cacheKey]*cachedRegexp{}
		}
		env.regexps[at] = cached
	}
	if !cached.spent {
		// A run has the same work whether or not an earlier one compiled the pattern.
		cached.spent = true
		return cached.compiledRegexp, env.Spend(cached.work)
	}
	return cached.compiledRegexp, nil
}

// stepsPerUnit is how many steps of matching count as a unit of work. A match takes at most one step for
// each character and instruction.
const stepsPerUnit = 16

func (re *compiledRegexp) matches(env *Env, text string) (bool, error) {
	const quickSteps = 1 << 18
	if steps := int64(len(text)+1) * re.steps; steps <= quickSteps {
		return re.MatchString(text), env.Spend(1 + int(steps/stepsPerUnit))
	}
	in := &meteredReader{text: text, env: env, stepsPerCharacter: re.steps}
	return re.MatchReader(in), env.err
}

// meteredReader lets a long match be stopped: the text then seems to end.
type meteredReader struct {
	text                       string
	env                        *Env
	stepsPerCharacter, unspent int64
}

func (r *meteredReader) ReadRune() (rune, int, error) {
	r.unspent += r.stepsPerCharacter
	if r.env.Stop(int(r.unspent/stepsPerUnit)) || r.text == "" {
		return 0, 0, io.EOF
	}
	character, width := utf8.DecodeRuneInString(r.text)
	r.text, r.unspent = r.text[width:], r.unspent%stepsPerUnit
	return character, width, nil
}
