package expr

import (
	"unsafe"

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
		return schema.StringValue(unsafe.String(unsafe.SliceData(c.text), len(c.text))), err
	}
	return null, failf(ErrType, "%s", cannotApply(op, TypeOf(left), TypeOf(right)))
}

func (c *concatenation) addItems(env *Env, v schema.Value) error {
	if v.Kind() != schema.KindList {
		c.items = append(c.items, v)
		return env.holdItem(v)
	}
	err := env.hold(Size(v))
	if err == nil {
		c.items = append(c.items, v.List()...)
	}
	return err
}

func (c *concatenation) addText(env *Env, v schema.Value) error {
	text := textOf(v)
	err := env.hold(int64(len(text)))
	if err == nil {
		c.text = append(c.text, text...)
	}
	return err
}
