package data

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
)

func TestKeysBecomeDenseIDsAcrossTables(t *testing.T) {
	age := func(n int64) schema.Fields { return schema.Fields{{Name: "age", Value: schema.IntValue(n)}} }
	nodes := slices.Values([]schema.NodeRecord{
		{Key: "p0", Labels: []string{"Person"}, Properties: age(30)}, {Key: "p1", Labels: []string{"Person"}, Properties: age(40)},
		{Key: "post0", Labels: []string{"Message", "Post"}},
	})
	liking := func(target string) Graph {
		return Graph{nodes, slices.Values([]schema.EdgeRecord{{Source: "p1", Type: "LIKES", Target: target}})}
	}
	tables, err := Write(t.Context(), t.TempDir(), liking("post0"))
	require.NoError(t, err)
	pairs, err := ReadPairs(tables.Path("Person_LIKES_Post"))
	require.NoError(t, err)
	assert.Equal(t, [][2]uint32{{1, 2}}, pairs)
	ages, err := tables.Integers("Person", "age")
	require.NoError(t, err)
	assert.Equal(t, []int32{30, 40}, ages)

	_, err = Write(t.Context(), t.TempDir(), liking("post1"))
	require.ErrorContains(t, err, `unknown node "post1"`)
}
