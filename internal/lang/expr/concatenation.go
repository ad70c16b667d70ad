package expr

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// concatenation is the string or list that a run of + is building. It only ever
// appends, so the run is linear and the values that it has handed out stay the same.
type concatenation struct {
	text  []byte
	items []schema.Value
}

// apply does one step whose operands are not both numbers. The left one is the result of the step before.
func (c *concatenation) apply(env *Env, op syntax.Operator, left, right schema.Value) (schema.Value, error) {
	if left.IsNull() || right.IsNull() {
		return null, nil
	}
	var err error
	switch resultType(op, TypeOf(left), TypeOf(right)) {
	case List:
		if c.items == nil {
			err = c.addItems(env, left)
		}
		if err == nil {
			err = c.addItems(env, right)
		}
		return schema.ListValue(c.items), err
	case String:
		if c.text == nil {
			err = c.addText(env, left)
		}
		if err == nil {
			err = c.addText(env, right)
		}
		return textValue(c.text), err
	}
	return null, failf(ErrType, "%s", cannotApply(op, TypeOf(left), TypeOf(right)))
}

func (c *concatenation) addItems(env *Env, v schema.Value) (err error) {
	if v.Kind() != schema.KindList {
		c.items, err = env.Append(c.items, v, 1)
		return err
	}
	if err = env.hold(env.Size(v)); err == nil {
		c.items, err = grow(env, c.items, len(v.List()))
	}
	if err != nil {
		return err
	}
	for chunk := range slices.Chunk(v.List(), UnitsPerPoll) {
		if err := env.Spend(len(chunk)); err != nil {
			return err
		}
		c.items = append(c.items, chunk...)
	}
	return nil
}

func (c *concatenation) addText(env *Env, v schema.Value) (err error) {
	c.text, err = env.appendText(c.text, textOf(v))
	return err
}
