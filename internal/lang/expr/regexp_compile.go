package expr

import (
	"errors"
	"math"
	"regexp"
	regexpsyntax "regexp/syntax"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/internal/stoppable"
	"github.com/gstore-db/gstore/schema"
)

// compiledRegexp is a pattern that must match all of a string, with estimates of what it costs.
type compiledRegexp struct {
	*regexp.Regexp
	source string
	steps  int64 // of matching one character
	bytes  int64 // with what a match needs
	work   int   // of compiling
}

// quickUnits is the work of a few milliseconds.
const quickUnits = 32 << 10

// compileRegexp pays for each stage before it starts.
func compileRegexp(env *Env, pattern string) (*compiledRegexp, error) {
	const unitsPerInstruction, bytesPerInstruction, bytesPerCapture = 4, 300, 16
	if len(pattern) > schema.MaxStatementBytes {
		return nil, failf(schema.ErrLimit, "a regular expression may take at most %d MiB", schema.MaxStatementBytes>>20)
	}
	// The pattern may lie in the file's mapping, which neither a later run nor an abandoned stage may read.
	re, before := &compiledRegexp{source: strings.Clone(pattern)}, env.work
	parseWork, parseBytes := parsingCost(pattern)
	var instructions, ranges, captures int64
	// It is parsed alone first, so that "a)|(b" cannot leave the anchors.
	err := env.runStage(parseWork, parseBytes, func() error {
		parsed, err := regexpsyntax.Parse(re.source, regexpsyntax.Perl)
		if err == nil {
			instructions, ranges = programSize(parsed)
			captures = int64(parsed.MaxCap())
		}
		return err
	})
	if err != nil {
		return nil, regexpError(pattern, err)
	}
	// Each thread of a match has room for every capture. A short program gets a table of ranges for each instruction.
	const shortProgram, rangesPerUnit, bytesPerRange = 1000, 8, 16
	if instructions > shortProgram {
		ranges = 0
	}
	re.steps = instructions
	re.bytes = parseBytes + ranges*bytesPerRange + saturatingProduct(bytesPerInstruction+captures*bytesPerCapture, uint64(instructions))
	err = env.runStage(parseWork+unitsPerInstruction*instructions+ranges/rangesPerUnit, re.bytes, func() (err error) {
		if re.Regexp, err = regexp.Compile(`\A(?:` + re.source + `)\z`); err != nil && strings.Contains(re.source, `\Q`) {
			re.Regexp, err = regexp.Compile(`\A(?:` + re.source + `\E)\z`) // the quotation ran to the end
		}
		return err
	})
	if err != nil {
		return nil, regexpError(pattern, err)
	}
	re.work = int(env.work - before)
	return re, nil
}

func regexpError(pattern string, err error) error {
	if fault, ok := errors.AsType[*regexpsyntax.Error](err); ok {
		return failf(ErrArgument, "%s is not a regular expression of RE2: %s", quoted(schema.StringValue(pattern)), fault.Code)
	}
	return err
}

// parsingCost estimates generously. Most of a pattern is cheap, but a class such as \pL is a long
// table, and a range that ignores case is folded one character at a time.
func parsingCost(pattern string) (work, bytes int64) {
	const unitsPerByte, bytesPerByte, unitsPerClass, bytesPerClass, unitsPerFoldedRange = 4, 128, 512, 8 << 10, 48 << 10
	classes := int64(strings.Count(pattern, `\p`) + strings.Count(pattern, `\P`))
	work = unitsPerByte*int64(len(pattern)) + unitsPerClass*classes
	for rest, found := pattern, strings.Contains(pattern, "(?"); found; {
		if _, rest, found = strings.Cut(rest, "-"); strings.HasPrefix(rest, `\x{`) || rest != "" && rest[0] >= utf8.RuneSelf {
			work += unitsPerFoldedRange
		}
	}
	return work, bytesPerByte*int64(len(pattern)) + bytesPerClass*classes
}

// programSize returns about how many instructions re compiles to, and how many ranges of characters they test.
// The parser has refused what is too large to count.
func programSize(re *regexpsyntax.Regexp) (instructions, ranges int64) {
	for _, sub := range re.Sub {
		subInstructions, subRanges := programSize(sub)
		instructions, ranges = instructions+subInstructions, ranges+subRanges
	}
	switch re.Op {
	case regexpsyntax.OpLiteral:
		return int64(len(re.Rune)), 0
	case regexpsyntax.OpConcat:
		return instructions, ranges
	case regexpsyntax.OpRepeat:
		copies := int64(max(1, re.Min, re.Max))
		return copies*instructions + 1 + copies - int64(re.Min), copies * ranges
	}
	return instructions + int64(max(1, len(re.Sub))), ranges + int64(len(re.Rune)/2)
}

// runStage runs a call into package regexp, which cannot be interrupted. A long one gets a goroutine,
// which is left to finish by itself if the run must stop. So it must touch nothing of the run.
func (env *Env) runStage(work, bytes int64, stage func() error) error {
	if err := env.charge(bytes); err != nil {
		return err
	}
	defer env.Budget.Release(bytes)
	if err := env.Spend(int(min(work, math.MaxInt32))); err != nil {
		return err
	}
	if work <= quickUnits {
		return stage()
	}
	var failure error
	if err := stoppable.Call(func() { failure = stage() }, env.poll); err != nil {
		return err
	}
	return failure
}
