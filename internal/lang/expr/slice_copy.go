package expr

import (
	"math/bits"

	"github.com/gstore-db/gstore/schema"
)

// A part of a string or a list keeps all of it alive, while [Size] counts the part alone. So a part
// is copied whenever its length falls below a power of two. It then never keeps more than twice its
// size, and cutting off one item after another still takes linear time.
func shrinksMuch(whole, part int) bool { return bits.Len(uint(part)) < bits.Len(uint(whole)) }

// textPart returns a part of a string as a value.
func (env *Env) textPart(whole, part string) (schema.Value, error) {
	const shortText = 48
	if len(whole) <= shortText || !shrinksMuch(len(whole), len(part)) {
		return schema.StringValue(part), nil
	}
	text, err := env.appendText(nil, part)
	return textValue(text), err
}

// listPart returns items[from:to] as a value.
func (env *Env) listPart(items []schema.Value, from, to int) (schema.Value, error) {
	part := items[from:to]
	if !shrinksMuch(len(items), len(part)) &&
		env.Size(schema.ListValue(items[:from]))+env.Size(schema.ListValue(items[to:])) <= valueBytes*int64(2+len(part)) {
		return schema.ListValue(part), nil
	}
	return env.makeList(uint64(len(part)), func(i int) schema.Value { return part[i] })
}
