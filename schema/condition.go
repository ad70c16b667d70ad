package schema

// Condition is a test of one node or edge. It is either a comparison of a
// property, which planners can reason about, or any other expression.
type Condition struct {
	// Property is compared by Op with Value, or with the parameter Param if that is set.
	// On a node it may be KeyProperty.
	Property string
	Op       Op
	Value    Value
	Param    string

	// Expression, if set, replaces the fields above. It is canonical query text in
	// which the element is the variable Self, so equal text means an equal test. It
	// reads nothing but the element and parameters, and gives the same result each time.
	Expression string
}

// Self is the variable that stands for the tested element in Condition.Expression.
const Self = "_self"

// Params gives the value of a parameter.
type Params func(name string) Value

// Operand returns what the property is compared with.
func (c *Condition) Operand(params Params) Value {
	if c.Param != "" {
		return params(c.Param)
	}
	return c.Value
}
