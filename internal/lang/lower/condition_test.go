package lower

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/schema"
)

// numbers is a graph in which node i has the key "i" and the property x = i.
type numbers struct{ expr.Graph }

func (numbers) NodeDeleted(uint32) bool         { return false }
func (numbers) Key(node uint32) (string, error) { return strconv.Itoa(int(node)), nil }

func (numbers) NodeProperty(node uint32, name string) (schema.Value, error) {
	if name != "x" {
		return schema.Value{}, nil
	}
	return schema.IntValue(int64(node)), nil
}

func compiled(t *testing.T, where string) (expr.Test, *expr.Env) {
	t.Helper()
	test, err := Compile("n", lowered(t, "MATCH (n) WHERE "+where).Nodes[0].Conditions)
	require.NoError(t, err)
	return test, &expr.Env{Graph: numbers{}, Budget: expr.Unlimited{}, Params: func(string) schema.Value { return schema.IntValue(3) }}
}

func TestCompiledConditions(t *testing.T) {
	for where, want := range map[string][]uint32{
		"true":                             {0, 1, 2, 3, 4},
		"1 <= n.x < $three":                {1, 2},
		"n.x IN range(3, 40)":              {3, 4},
		"elementId(n) = '2'":               {2},
		"n.y <> 1":                         nil,
		"n.y IS NULL AND n.x % 2 = 1":      {1, 3},
		"any(i IN [1, 2] WHERE i*2 = n.x)": {2, 4},
	} {
		test, env := compiled(t, where)
		var got []uint32
		for node := range uint32(5) {
			holds, err := test(env, schema.NodeValue(node))
			require.NoError(t, err)
			if holds {
				got = append(got, node)
			}
		}
		assert.Equal(t, want, got, where)
		assert.Zero(t, testing.AllocsPerRun(5, func() { _, _ = test(env, schema.NodeValue(3)) }), where)
	}
}

func TestAFailingConditionIsNamed(t *testing.T) {
	test, env := compiled(t, "1 / n.x > 0")
	_, err := test(env, schema.NodeValue(0))
	require.ErrorIs(t, err, expr.ErrArithmetic)
	require.EqualError(t, err, "in the condition 1 / n.x > 0: 1 / 0 divides by zero")

	_, err = Compile("n", []schema.Condition{{Expression: "1 +"}})
	require.ErrorIs(t, err, schema.ErrSyntax)
}
