package jsonvalue_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gstore-db/gstore/internal/files/jsonvalue"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/internal/testing/graphtest"
	"github.com/gstore-db/gstore/schema"
)

func TestEveryValueComesBackFromValidJSON(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			v := graphtest.RandomValue(t, 3)
			text := string(jsonvalue.Append(nil, v, nil))
			require.True(t, json.Valid([]byte(text)), text)
			require.Equal(t, text, safetext.Terminal(text))
			back, err := jsonvalue.Parse(text)
			require.NoError(t, err, text)
			require.Equal(t, v.String(), back.String())
			require.Zero(t, schema.Order(v, back))
		}
	})
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		` [1, 1.0, 1e2, -0.0, NaN] `:        "[1, 1.0, 100.0, -0.0, toFloat('NaN')]",
		`"\ud83d\ude00\/\u00e9"`:            "'😀/é'",
		`{"$date":"2020-03-04"}`:            "date('2020-03-04')",
		`{"$date":"2020-03-04T05:06:07Z"}`:  "datetime('2020-03-04T05:06:07Z')",
		`{"$date":1}`:                       "{`$date`: 1}",
		`{"$date":"x","y":2}`:               "{`$date`: 'x', y: 2}",
		`{"$map":{"$date":"x"}}`:            "{`$date`: 'x'}",
		`{"$map":{"a":"}"},"b":null}`:       "{`$map`: {a: '}'}, b: null}",
		`9223372036854775808`:               "does not fit a 64-bit integer",
		`1e999`:                             "does not fit a 64-bit float",
		`007`:                               `expected a value, found "007"`,
		`0x1p4`:                             "expected a value",
		`[1,]`:                              "expected a value",
		`1 2`:                               "expected the end",
		`{"a":1,"a":2}`:                     "the same name twice",
		`"\ud83d"`:                          "half of a surrogate pair",
		`"a`:                                "ends where a closing quote should follow",
		`{"$date":"2020-13-01"}`:            "is not like 2020-03-04",
		strings.Repeat("[", 1e6):            "nested more than 200 deep",
		strings.Repeat(`{"$map":`, 1e4):     "nested more than 200 deep",
		strings.Repeat(`{"$date":`, 1e4):    "nested more than 200 deep",
		`{"$datetime":"2020-03-04T05:06Z"}`: "is not like",
	} {
		if v, err := jsonvalue.Parse(text); err != nil {
			assert.ErrorContains(t, err, want)
		} else {
			assert.Equal(t, want, v.String())
		}
	}
}

func TestElementsGoToTheCaller(t *testing.T) {
	list := schema.ListValue([]schema.Value{schema.NodeValue(7)})
	assert.Equal(t, "[null]", string(jsonvalue.Append(nil, list, nil)))
	assert.Equal(t, "[(#7)]", string(jsonvalue.Append(nil, list, func(dst []byte, v schema.Value) []byte { return append(dst, v.String()...) })))
}
