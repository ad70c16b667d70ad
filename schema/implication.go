package schema

import "slices"

// Implies reports whether every element that meets all of given also meets want.
//
// It knows ranges, equality, inequality, IN, the null tests and identical conditions.
// A false result means only that it found no proof.
func Implies(given []Condition, want *Condition) bool {
	for i := range given {
		if g := &given[i]; g.identical(want) || g.comparesSame(want) && g.implies(want, given) {
			return true
		}
	}
	if want.Op == OpIn && want.isLiteral() {
		return slices.ContainsFunc(want.Value.List(), func(v Value) bool {
			return Implies(given, &Condition{Property: want.Property, Op: OpEqual, Value: v})
		})
	}
	// x >= 5 AND x <= 5
	return want.Op == OpEqual && want.isLiteral() && isScalar(want.Value) &&
		Implies(given, &Condition{Property: want.Property, Op: OpLessOrEqual, Value: want.Value}) &&
		Implies(given, &Condition{Property: want.Property, Op: OpGreaterOrEqual, Value: want.Value})
}

// ImpliesAll reports whether given implies each of wanted.
func ImpliesAll(given, wanted []Condition) bool {
	for i := range wanted {
		if !Implies(given, &wanted[i]) {
			return false
		}
	}
	return true
}

func (c *Condition) identical(other *Condition) bool {
	return c.Expression == other.Expression && c.Property == other.Property && c.Op == other.Op &&
		c.Param == other.Param && Order(c.Value, other.Value) == 0
}

func (c *Condition) isLiteral() bool { return c.Expression == "" && c.Param == "" }

func (c *Condition) comparesSame(other *Condition) bool {
	return c.Expression == "" && other.Expression == "" && c.Property == other.Property
}

func isScalar(v Value) bool { return v.Kind() > KindNull && v.Kind() < KindList && !v.isNaN() }

// implies is for two comparisons of one property; all is the conjunction that c is part of.
func (c *Condition) implies(want *Condition, all []Condition) bool {
	switch {
	case want.Op == OpIsNotNull:
		return c.Op != OpIsNull
	case !c.isLiteral() || !want.isLiteral():
		return false
	case c.Op == OpEqual:
		return want.Op.Apply(c.Value, want.Value).Bool()
	case c.Op == OpIn:
		return c.Value.Kind() == KindList && !slices.ContainsFunc(c.Value.List(), func(v Value) bool {
			return !want.Op.Apply(v, want.Value).Bool() && c.admits(v, all)
		})
	case c.Op < OpLess || c.Op > OpGreaterOrEqual || !isScalar(c.Value):
		return false
	case want.Op == OpNotEqual:
		return !want.Value.IsNull() && !c.Op.Apply(want.Value, c.Value).Bool()
	case want.Op < OpLess || want.Op > OpGreaterOrEqual || c.Op.boundsAbove() != want.Op.boundsAbove():
		return false
	}
	// The bound itself passes, or it is the same bound and c leaves it out.
	return want.Op.Apply(c.Value, want.Value).Bool() || Order(c.Value, want.Value) == 0 && !c.Op.accepts(0)
}

// admits reports whether the other comparisons in all let the property of c be v.
func (c *Condition) admits(v Value, all []Condition) bool {
	for i := range all {
		if o := &all[i]; o != c && o.isLiteral() && o.comparesSame(c) && !o.Op.Apply(v, o.Value).Bool() {
			return false
		}
	}
	return !v.IsNull()
}

func (op Op) boundsAbove() bool { return op == OpLess || op == OpLessOrEqual }
