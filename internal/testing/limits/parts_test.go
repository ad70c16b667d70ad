package limits

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// Large writes are applied a part at a time, so that they can be stopped. One list may span several parts.
func TestWritesInSeveralPartsLoseNothing(t *testing.T) {
	db := testdb.New(t,
		"CREATE INDEX FOR (:Hub)-[:T]->(n:N) ON (n)",
		"CREATE (hub:Hub) WITH hub UNWIND range(0, 39999) AS i CREATE (n:N {i: i}) WITH hub, n WHERE n.i % 2 = 0 CREATE (hub)-[:T]->(n)",
		"MATCH (hub:Hub)-[e]->(n) WITH hub, collect(e) AS old UNWIND old AS e DELETE e WITH DISTINCT hub MATCH (n:N) WHERE n.i % 2 = 1 CREATE (hub)-[:T]->(n)",
	)
	assert.Equal(t, []string{"20000"}, db.Ask("MATCH (:Hub)-->(n) RETURN count(*)").Rows)
	assert.Equal(t, []string{"400000000"}, db.Ask("MATCH (:Hub)-->(n) RETURN sum(n.i)").Rows)
}
