package durability

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/schema"
)

// Each would end a quotation, a comment or a line somewhere, or make a terminal act.
var awkwardTexts = []string{
	"a`) DETACH DELETE n //", `it's "so", \`, "two\nlines; DROP VIEW v\r", "]]><b>&amp;</b>", "\x1b[2J\x1b]0;title\a", "*/ \u202e\\u0060",
}

func requireInert(t *testing.T, text string) {
	t.Helper()
	require.False(t, strings.ContainsFunc(text, safetext.IsControl), "%q", text)
}

// awkwardGraph uses text as a key, a label, a type, a property's name and its value.
func awkwardGraph(t *testing.T, text string) *testdb.DB {
	db := testdb.New(t)
	require.NoError(t, db.Update(t.Context(), func(tx *gstore.Tx) error {
		for i := range 20 {
			from, to := text+strings.Repeat("a", i), text+strings.Repeat("b", i+1)
			require.NoError(t, tx.PutNode(gstore.Node{Key: from, Labels: []string{text}, Properties: map[string]any{text: from}}))
			require.NoError(t, tx.PutNode(gstore.Node{Key: to, Labels: []string{"B"}}))
			require.NoError(t, tx.PutEdge(gstore.Edge{Source: from, Type: text, Target: to}))
		}
		return nil
	}))
	return db
}

func TestAdvisedStatementsAreInertAndMeanWhatTheySay(t *testing.T) {
	for _, text := range awkwardTexts {
		name := schema.QuoteName(text)
		query := "MATCH (a:" + name + " {" + name + ": " + schema.StringValue(text).String() + "})-[:" + name + "]->(b:B) RETURN b._key"
		follow := func(via gstore.Via, advise func(*testdb.DB) ([]string, error)) {
			db := awkwardGraph(t, text)
			statements, err := advise(db)
			require.NoError(t, err)
			requireInert(t, strings.Join(statements, ""))
			db.MustExec(strings.Join(statements, ";\n"))
			db.Reopen()
			definitions, err := db.Schema(t.Context())
			require.NoError(t, err)
			require.Len(t, definitions, len(statements))
			requireInert(t, strings.Join(definitions, ""))
			require.Equal(t, []string{text + "b"}, db.Ask(query, via).Rows)
		}
		follow(gstore.ViaBounded, func(db *testdb.DB) ([]string, error) {
			plan, err := db.Explain(t.Context(), query)
			requireInert(t, strings.Join(plan.Steps, ""))
			return plan.Advice, err
		})
		follow(gstore.ViaBounded, func(db *testdb.DB) ([]string, error) {
			found, err := db.ExtendIndexes(t.Context(), strings.NewReader(query), gstore.ExtendOptions{})
			return found.Statements, err
		})
		follow(gstore.ViaBounded, func(db *testdb.DB) ([]string, error) {
			found, err := db.DiscoverConstraints(t.Context(), gstore.DiscoverOptions{})
			return found.Statements, err
		})
		follow(gstore.ViaViews, func(db *testdb.DB) ([]string, error) {
			found, err := db.AdviseViews(t.Context(), strings.NewReader(query), gstore.AdviseOptions{Budget: 1 << 20})
			return found.Statements, err
		})
	}
}
