package expr

import (
	"errors"
	"regexp"
	regexpsyntax "regexp/syntax"
	"strings"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

type stringTest func(env *Env, text, operand string) (bool, error)

var stringTests = map[syntax.Operator]stringTest{
	syntax.StartsWith: infallible(strings.HasPrefix),
	syntax.EndsWith:   infallible(strings.HasSuffix),
	syntax.Contains:   infallible(strings.Contains),
}

func infallible(test func(text, part string) bool) stringTest {
	return func(_ *Env, text, part string) (bool, error) { return test(text, part), nil }
}

func (c *Compiler) binary(e *syntax.Binary) (*Expr, error) {
	left, err := c.Compile(e.Left)
	if err != nil {
		return nil, err
	}
	if e.Op == syntax.In {
		list, err := c.Typed(e.Right, List, "IN")
		if err != nil {
			return nil, err
		}
		return binaryOp(e.Pos, Bool, left, list, membership(list)), nil
	}
	right, err := c.Compile(e.Right)
	if err != nil {
		return nil, err
	}
	test := stringTests[e.Op]
	if e.Op == syntax.MatchesRegexp {
		if test, err = regexpTest(right); err != nil {
			return nil, syntax.Errorf(e.Right, "%v", err)
		}
	}
	return binaryOp(e.Pos, Bool, left, right, func(env *Env, a, b schema.Value) (schema.Value, error) {
		if a.Kind() != schema.KindString || b.Kind() != schema.KindString {
			return null, nil
		}
		if err := env.scan(a); err != nil {
			return null, err
		}
		holds, err := test(env, a.Text(), b.Text())
		return schema.BoolValue(holds), err
	}), nil
}

// seenRegexp is the pattern that an operator used last.
type seenRegexp struct {
	pattern string
	*regexp.Regexp
}

func regexpTest(pattern *Expr) (stringTest, error) {
	if v, ok := pattern.Constant(); ok {
		re, err := wholeRegexp(v.Text())
		return func(env *Env, text, _ string) (bool, error) { return env.matches(re, text) }, err
	}
	at := new(site)
	return func(env *Env, text, pattern string) (bool, error) {
		seen := env.regexps[at]
		if seen.Regexp == nil || seen.pattern != pattern {
			re, err := wholeRegexp(pattern)
			if err != nil {
				return false, err
			}
			if env.regexps == nil {
				env.regexps = map[*site]seenRegexp{}
			}
			seen = seenRegexp{pattern, re}
			env.regexps[at] = seen
		}
		return env.matches(seen.Regexp, text)
	}, nil
}

// wholeRegexp compiles a pattern that must match all of a string.
func wholeRegexp(pattern string) (*regexp.Regexp, error) {
	// It is parsed alone first, so that "a)|(b" cannot leave the anchors.
	parsed, err := regexpsyntax.Parse(pattern, regexpsyntax.Perl)
	if err == nil {
		var re *regexp.Regexp
		if re, err = regexp.Compile(`\A(?:` + parsed.String() + `)\z`); err == nil {
			return re, nil
		}
	}
	cause := err.Error()
	if fault, ok := errors.AsType[*regexpsyntax.Error](err); ok {
		cause = fault.Code.String()
	}
	return nil, failf(ErrArgument, "%s is not a regular expression of RE2: %s", shown(schema.StringValue(pattern)), cause)
}

// matches runs a regular expression, whose work is at most its length times that of the text.
func (env *Env) matches(re *regexp.Regexp, text string) (bool, error) {
	const longText = 4 << 10
	if len(text) < longText {
		return re.MatchString(text), env.Spend(1 + len(text))
	}
	in := &tickingReader{Reader: strings.NewReader(text), env: env, steps: len(re.String())}
	matched := re.MatchReader(in)
	return matched, in.err
}

// tickingReader lets a long match be cancelled: the text then seems to end.
type tickingReader struct {
	*strings.Reader
	env   *Env
	steps int
	err   error
}

func (r *tickingReader) ReadRune() (rune, int, error) {
	if r.err == nil {
		r.err = r.env.Spend(r.steps)
	}
	if r.err != nil {
		return 0, 0, r.err
	}
	return r.Reader.ReadRune()
}
