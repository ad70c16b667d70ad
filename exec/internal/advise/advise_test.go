package advise_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

const (
	people = "UNWIND range(1, 2000) AS i CREATE (:Person {number: i, age: i % 80})"
	lookup = "MATCH (p:Person {number: 7}) RETURN p.age"
)

func adviceFor(t *testing.T, db *testdb.DB, budget int64, workload ...string) gstore.Advice {
	advice, err := db.Advise(t.Context(), strings.NewReader(strings.Join(workload, ";")), gstore.AdviseOptions{Budget: budget})
	require.NoError(t, err)
	require.Len(t, advice.Queries, len(workload))
	return advice
}

func TestOneIndexServesARepeatedLookupAndIsNotProposedAgain(t *testing.T) {
	db := testdb.New(t, people)
	advice := adviceFor(t, db, 0, lookup, "RETURN 1", lookup)
	require.Len(t, advice.Proposals, 1)
	proposal, query := advice.Proposals[0], advice.Queries[0]
	assert.Equal(t, "index", proposal.Kind)
	assert.Contains(t, proposal.Statement, ".number")
	assert.Equal(t, []int{1, 3}, proposal.Serves)
	assert.False(t, query.BoundedBefore)
	assert.True(t, query.BoundedAfter)
	require.NotNil(t, query.WorkBefore)
	require.NotNil(t, query.WorkAfter)
	assert.Less(t, *query.WorkAfter*100, *query.WorkBefore)

	db.MustExec(advice.Statements...)
	again := adviceFor(t, db, 0, lookup)
	assert.Empty(t, again.Proposals)
	assert.Equal(t, query.WorkAfter, again.Queries[0].WorkBefore, "the work is what was foretold")
}

func TestNothingIsProposedBeyondTheBudget(t *testing.T) {
	advice := adviceFor(t, testdb.New(t, people), 100, lookup)
	assert.Empty(t, advice.Proposals)
	assert.Equal(t, advice.Queries[0].WorkBefore, advice.Queries[0].WorkAfter)
}

func TestQueriesThatCannotBeRunAreAdvisedByTheirPlans(t *testing.T) {
	db := testdb.New(t, people)
	for query, note := range map[string]string{
		"MATCH (p:Person {number: 7}) DELETE p":      "it writes",
		"MATCH (p:Person {number: $n}) RETURN p.age": "$n has no value",
	} {
		advice := adviceFor(t, db, 0, query)
		assert.Len(t, advice.Proposals, 1, query)
		assert.Equal(t, note, advice.Queries[0].Note)
		assert.Nil(t, advice.Queries[0].WorkBefore, query)
	}
}
