package expr

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gstore-db/gstore/schema"
)

var stringFunctions = map[string]*function{
	"toLower":   recased(strings.ToLower),
	"lower":     recased(strings.ToLower),
	"toUpper":   recased(strings.ToUpper),
	"upper":     recased(strings.ToUpper),
	"trim":      trimmed(strings.TrimFunc),
	"lTrim":     trimmed(strings.TrimLeftFunc),
	"rTrim":     trimmed(strings.TrimRightFunc),
	"left":      excerpted("left", []Type{String, Int}, 0, left),
	"right":     excerpted("right", []Type{String, Int}, 0, right),
	"substring": excerpted("substring", []Type{String, Int, Int}, 1, substring),
	"replace":   {params: []Type{String, String, String}, result: String, apply: replace},
	"split":     {params: []Type{String, String}, result: List, apply: split},
}

func recased(recase func(string) string) *function {
	return ofOne(String, String, func(env *Env, v schema.Value) (schema.Value, error) {
		if err := env.hold(int64(len(v.Text()))); err != nil {
			return null, err
		}
		return schema.StringValue(recase(v.Text())), nil
	})
}

func trimmed(trim func(string, func(rune) bool) string) *function {
	return ofOne(String, String, func(env *Env, v schema.Value) (schema.Value, error) {
		return schema.StringValue(trim(v.Text(), unicode.IsSpace)), env.scan(v)
	})
}

// excerpted returns a function that cuts a string by counts of characters, none of them negative.
func excerpted(name string, params []Type, optional int, cut func(text string, counts []schema.Value) string) *function {
	return &function{params: params, optional: optional, result: String, apply: func(env *Env, args []schema.Value) (schema.Value, error) {
		for _, count := range args[1:] {
			if count.Int() < 0 {
				return null, failf(ErrArgument, "%s() needs a number from 0 up, not %d", name, count.Int())
			}
		}
		return schema.StringValue(cut(args[0].Text(), args[1:])), env.scan(args[0])
	}}
}

// offsetAfter returns the byte offset behind the first count characters.
func offsetAfter(text string, count int64) int {
	for offset := range text {
		if count--; count < 0 {
			return offset
		}
	}
	return len(text)
}

func left(text string, counts []schema.Value) string {
	return text[:offsetAfter(text, counts[0].Int())]
}

func right(text string, counts []schema.Value) string {
	return text[offsetAfter(text, int64(utf8.RuneCountInString(text))-counts[0].Int()):]
}

func substring(text string, counts []schema.Value) string {
	text = text[offsetAfter(text, counts[0].Int()):]
	if len(counts) > 1 {
		return left(text, counts[1:])
	}
	return text
}

func replace(env *Env, args []schema.Value) (schema.Value, error) {
	text, old, replacement := args[0].Text(), args[1].Text(), args[2].Text()
	if err := env.hold(int64(len(text)) + times(int64(len(replacement)), uint64(strings.Count(text, old)))); err != nil {
		return null, err
	}
	return schema.StringValue(strings.ReplaceAll(text, old, replacement)), nil
}

func split(env *Env, args []schema.Value) (schema.Value, error) {
	text, separator := args[0].Text(), args[1].Text()
	most := strings.Count(text, separator) + 1
	if err := env.hold(times(valueBytes, uint64(most))); err != nil {
		return null, err
	}
	parts := make([]schema.Value, 0, most)
	for part := range strings.SplitSeq(text, separator) {
		parts = append(parts, schema.StringValue(part))
	}
	return schema.ListValue(parts), env.scan(args[0])
}
