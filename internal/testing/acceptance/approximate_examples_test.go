package acceptance

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

func approximate(t *testing.T, db *testdb.DB, query string, options ...gstore.QueryOption) gstore.Bracket {
	t.Helper()
	b, err := db.Approximate(t.Context(), query, gstore.ApproximateOptions{Measure: true}, options...)
	require.NoError(t, err, query)
	return b
}

// The views and queries are those that the text of the paper's examples 1 to 11 describes.
func TestThePapersTeamIsApproximated(t *testing.T) {
	t.Parallel()
	const team = "(pm:PM)-->(sd:SD)-->(st:ST), (pm)-->(ud:UD)-->(st)"
	for _, mode := range []string{"MATCH SIMULATION ", "MATCH DUAL SIMULATION ", "MATCH ", "MATCH ISOMORPHIC "} {
		// All three teams lie in the upper answer, two are matches, and one is in the lower answer.
		db := testdb.New(t,
			"CREATE (p:PM)-[:E]->(:SD)-[:E]->(:ST), (p)-[:E]->(:UD)",
			"CREATE (p:PM)-[:E]->(:SD)-[:E]->(t:ST), (p)-[:E]->(:UD)-[:E]->(t)",
			"CREATE (p:PM)-[:E]->(s:SD)-[:E]->(t:ST), (p)-[:E]->(u:UD)-[:E]->(t), (s)-[:E]->(u), (u)-[:E]->(:BA)",
			"CREATE VIEW v1 AS "+mode+"(:SD)<--(:PM)-->(:UD)",
			"CREATE VIEW v2 AS "+mode+"(:PM)-->(:SD)-->(:ST)",
			"CREATE VIEW v3 AS "+mode+"(s:SD)-->(:UD)-->(t:ST), (s)-->(t)",
			"CREATE VIEW v4 AS "+mode+"(:UD)-->(:BA)-->(:BA)")

		b := approximate(t, db, mode+team)
		require.True(t, !b.Exact && b.Upper.Complete && b.Lower.Complete && b.Upper.Closest && b.Lower.Closest, mode)
		require.Equal(t, []string{"(ud:UD)-->(st:ST)"}, b.Upper.Drops)
		require.Equal(t, []string{"(sd:SD)-->(ud:UD)"}, b.Lower.Adds)
		require.Equal(t, []int{1, 1}, []int{b.Upper.Closeness, b.Lower.Closeness})
		require.Equal(t, gstore.VariableRange{Variable: "pm", Certain: new(int64(1)), Possible: new(int64(3))}, b.Variables[0])

		b = approximate(t, db, mode+team+", (pm)-->(ba:BA)")
		require.False(t, b.Upper.Complete || b.Lower.Complete, mode)
		require.Equal(t, mode+team+" RETURN MATCHES", b.Lower.Part)
		require.Equal(t, gstore.VariableRange{Variable: "pm", Possible: new(int64(3))}, b.Variables[0])
		require.Equal(t, gstore.VariableRange{Variable: "ba"}, b.Variables[4])
	}
}

func TestAccuracyIsCountedOverRows(t *testing.T) {
	t.Parallel()
	db := testdb.New(t,
		"UNWIND range(1, 8) AS i CREATE (:A {x: i})-[:T]->(b:B) WITH i, b WHERE i > 4 CREATE (b)-[:U]->(:C {x: i})",
		"CREATE VIEW t AS MATCH (:A)-[:T]->(:B)", "CREATE VIEW u AS MATCH (:B)-[:U]->(c:C) WHERE c.x > 7")
	// The query has 4 matches of 3 nodes. The upper one has 8 of 2, and the lower one 1 of 3.
	a := approximate(t, db, "MATCH (a:A)-[:T]->(b:B)-[:U]->(c:C)").Accuracy
	require.EqualValues(t, 12, a.Rows)
	require.InDeltaSlice(t,
		[]float64{8. / 16, 8. / 12, 4. / 7, 1, 3. / 12, 2. / 5, 1. / 3, 4. / 5},
		[]float64{a.Upper.Precision, a.Upper.Recall, a.Upper.F, a.Lower.Precision, a.Lower.Recall, a.Lower.F, *a.StrongF, *a.WeakF}, 1e-9)
}

func TestApproximationsRunWithoutTheParameters(t *testing.T) {
	t.Parallel()
	db := testdb.New(t,
		"UNWIND range(1, 8) AS i CREATE (:A {x: i, name: 'it\\'s $' + toString(i), on: date('2020-01-02')})-[:T]->(:B {x: i})",
		"CREATE VIEW high AS MATCH (:A)-[:T]->(b:B) WHERE b.x > 4")
	const query = "MATCH (a:A {on: $on})-[:T]->(b:B) WHERE a.name STARTS WITH $`a b` AND a.x <> 2 - $n AND b.x >= $least AND a.x IN $some"
	on := gstore.Date{Year: 2020, Month: 1, Day: 2}
	values := gstore.Params{"on": on, "a b": "it's $", "n": -4, "least": 2, "some": []any{1, 5, 6, 7}}
	b := approximate(t, db, query, values)
	require.Len(t, b.Lower.Rows, 4)
	require.Equal(t, db.Ask(b.Lower.Query, gstore.ViaViews).Rows, rowsOf(b.Lower))

	values["least"] = 5
	require.True(t, approximate(t, db, query, values).Exact)
	_, err := db.Approximate(t.Context(), query, gstore.ApproximateOptions{})
	require.ErrorContains(t, err, "$on has no value")
}

func TestTheProductOfAnApproximationsPartsIsNotEnumerated(t *testing.T) {
	t.Parallel()
	const paths = 500
	db := testdb.New(t, fmt.Sprintf("UNWIND range(1, %d) AS i CREATE (:N)-[:T]->(:N)-[:U]->(:N)-[:T]->(:N)-[:U]->(:N)-[:T]->(:N)", paths),
		"CREATE VIEW t AS MATCH SIMULATION (:N)-[:T]->(:N)")
	for _, mode := range []string{"MATCH SIMULATION ", "MATCH DUAL SIMULATION ", "MATCH ", "MATCH ISOMORPHIC "} {
		upper := approximate(t, db, mode+"(a:N)-[:T]->(b:N)-[:U]->(c:N)-[:T]->(d:N)-[:U]->(e:N)-[:T]->(f:N)").Upper
		require.Equal(t, mode+"(a:N)-[:T]->(b:N), (c:N)-[:T]->(d:N), (e:N)-[:T]->(f:N) RETURN MATCHES", upper.Query)
		require.Less(t, upper.Reads.View, int64(20*len(upper.Rows)), mode)
	}
}

// clique returns the edges between so many nodes, each from the lower to the higher.
func clique(nodes int) string {
	var edges []string
	for u := range nodes {
		for w := range u {
			edges = append(edges, fmt.Sprintf("(v%d)-[:T]->(v%d)", w, u))
		}
	}
	return strings.Join(edges, ", ")
}

func TestASearchThatGivesUpSaysSoAndStaysSound(t *testing.T) {
	t.Parallel()
	// The small clique is in the view, and is no match of the path.
	db := testdb.New(t, "UNWIND range(1, 12) AS i CREATE ()", "MATCH (v), (w) WHERE v <> w CREATE (v)-[:T]->(w)", "CREATE "+clique(5),
		"CREATE VIEW five AS MATCH ISOMORPHIC "+clique(5))
	const path = "MATCH ISOMORPHIC (a)-[:T]->(b)-[:T]->(c)-[:T]->(d)-[:T]->(e)-[:T]->(f)-[:T]->(g)-[:T]->(h)"
	b := approximate(t, db, path)
	require.True(t, b.Lower.Complete)
	require.False(t, b.Lower.Closest)
	require.InDelta(t, 1, b.Accuracy.Lower.Precision, 0)
	require.NotEmpty(t, b.Lower.Rows)
}

func TestAViewThatIsTooHardToMatchIsLeftOut(t *testing.T) {
	t.Parallel()
	// The query has no ring of 12, but every path in its clique must be tried to know that.
	var ring []string
	for u := range 12 {
		ring = append(ring, fmt.Sprintf("(v%d)-[:T]-(v%d)", u, (u+1)%12))
	}
	db := testdb.New(t, "CREATE VIEW ring AS MATCH ISOMORPHIC "+strings.Join(ring, ", "))
	query := "MATCH ISOMORPHIC " + clique(11) + ", (v0)-[:T]->(tail)"
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	_, err := db.Approximate(ctx, query, gstore.ApproximateOptions{})
	require.ErrorIs(t, err, context.DeadlineExceeded)

	b := approximate(t, db, query)
	require.Nil(t, b.Upper)
	require.Contains(t, b.Warnings, "the search reached its work limit, and may have missed an approximation")
}
