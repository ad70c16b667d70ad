package render

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTableHoldsOneWindowOfRows(t *testing.T) {
	var out strings.Builder
	table := NewTable(&out, Style{}, "a", "b")
	for range windowRows {
		require.True(t, table.Add("x", "y"))
	}
	assert.Equal(t, 2+windowRows, strings.Count(out.String(), "\n"))
	assert.Empty(t, table.held)

	out.Reset()
	table.Add("x", "")
	table.Add("wider", "y")
	table.Add("x", "y")
	require.NoError(t, table.Close())
	assert.Equal(t, "x\nwider  y\nx      y\n", out.String())
}

func TestOneLongCellIsWholeAndPadsNoOther(t *testing.T) {
	var out strings.Builder
	long := strings.Repeat("é", 10_000)
	table := NewTable(&out, Style{}, "a", "b")
	table.Add(long, "y")
	table.Add("x", "y")
	require.NoError(t, table.Close())
	assert.Contains(t, out.String(), long+"  y\nx"+strings.Repeat(" ", widestColumn+1)+"y\n")
}

func TestCount(t *testing.T) {
	assert.Equal(t, "1 property", Count(1, "property"))
	assert.Equal(t, "1,234,567 properties", Count(1234567, "property"))
	assert.Equal(t, "0 indexes", Count(0, "index"))
	assert.Equal(t, Figure("-123,456"), Number(-123456))
}

func TestIndentedAlignsWideCharacters(t *testing.T) {
	assert.Equal(t, []string{"  人物  1", "  abc   2"}, Indented([][]string{{"人物", "1"}, {"abc", "2"}}))
}
