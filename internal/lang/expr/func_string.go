package expr

import (
	"strings"

	"github.com/gstore-db/gstore/schema"
)

var stringFunctions = map[string]*function{
	"toLower":   toLower,
	"lower":     toLower,
	"toUpper":   toUpper,
	"upper":     toUpper,
	"trim":      trimFunction(strings.TrimFunc),
	"lTrim":     trimFunction(strings.TrimLeftFunc),
	"rTrim":     trimFunction(strings.TrimRightFunc),
	"left":      substringFunction("left", []Type{String, Int}, 0, left),
	"right":     substringFunction("right", []Type{String, Int}, 0, right),
	"substring": substringFunction("substring", []Type{String, Int, Int}, 1, substring),
	"replace":   {params: []Type{String, String, String}, result: String, apply: replace},
	"split":     {params: []Type{String, String}, result: List, apply: split},
}

func trimFunction(trim func(string, func(rune) bool) string) *function {
	return unaryFunction(String, String, func(env *Env, v schema.Value) (schema.Value, error) {
		return env.textPart(v.Text(), env.trim(v.Text(), trim))
	})
}

// substringFunction returns a function that cuts a string by counts of characters, none of them negative.
func substringFunction(name string, params []Type, optional int, cut func(env *Env, text string, counts []schema.Value) string) *function {
	return &function{params: params, optional: optional, result: String, apply: func(env *Env, args []schema.Value) (schema.Value, error) {
		for _, count := range args[1:] {
			if count.Int() < 0 {
				return null, failf(ErrArgument, "%s() needs a number from 0 up, not %d", name, count.Int())
			}
		}
		return env.textPart(args[0].Text(), cut(env, args[0].Text(), args[1:]))
	}}
}

func left(env *Env, text string, counts []schema.Value) string {
	return text[:env.offsetAfter(text, counts[0].Int())]
}

func right(env *Env, text string, counts []schema.Value) string {
	return text[env.offsetAfter(text, env.countCharacters(text)-counts[0].Int()):]
}

func substring(env *Env, text string, counts []schema.Value) string {
	text = text[env.offsetAfter(text, counts[0].Int()):]
	if len(counts) > 1 {
		return left(env, text, counts[1:])
	}
	return text
}

func (env *Env) countFields(text, separator string) (n int64) {
	for range env.fields(text, separator) {
		n++
	}
	return n
}

func replace(env *Env, args []schema.Value) (schema.Value, error) {
	text, old, replacement := args[0].Text(), args[1].Text(), args[2].Text()
	count, between := env.countFields(text, old)-1, ""
	if old == "" { // it also stands at either end
		count, between = count+2, replacement
	}
	if count <= 0 {
		return args[0], nil
	}
	replaced, err := reserve[byte](env, int64(len(text))-count*int64(len(old))+saturatingProduct(int64(len(replacement)), uint64(count)))
	add := func(part string) {
		if err == nil {
			replaced, err = env.appendText(replaced, part)
		}
	}
	for field := range env.fields(text, old) {
		add(between)
		if add(field); err != nil {
			break
		}
		between = replacement
	}
	if old == "" {
		add(replacement)
	}
	return textValue(replaced), err
}

func split(env *Env, args []schema.Value) (schema.Value, error) {
	text, separator := args[0].Text(), args[1].Text()
	parts, err := allocate[schema.Value](env, uint64(env.countFields(text, separator)))
	if err != nil {
		return null, err
	}
	for field := range env.fields(text, separator) {
		part, err := env.textPart(text, field)
		if err != nil {
			return null, err
		}
		parts = append(parts, part)
	}
	return schema.ListValue(parts), nil
}
