package main

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
)

func TestParamIsJSONOrALiteralOrText(t *testing.T) {
	day := gstore.Date{Year: 2020, Month: time.March, Day: 4}
	for text, want := range map[string]any{
		`7`: int64(7), `-1.0`: -1.0, `TRUE`: true, `null`: nil, `"7"`: "7", `'7'`: "7",
		`[1, "a"]`: []any{int64(1), "a"}, `['a', -2]`: []any{"a", int64(-2)}, `{a: 'b'}`: map[string]any{"a": "b"},
		`date('2020-03-04')`: day, `{"$date": "2020-03-04"}`: day,
	} {
		got, err := paramValue(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
	for _, text := range []string{"", "Ann", "O'Neil", "007", "0x1F", "2020-03-04", "1+1", "[draft]", "'a' + 'b'", "Infinity", "12345678901234567890123"} {
		got, err := paramValue(text)
		require.NoError(t, err, text)
		assert.Equal(t, text, got)
	}
	_, err := paramValue("date('2020-13-45')")
	assert.Error(t, err)
}
