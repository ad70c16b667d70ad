package quotes

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/match/price"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

func TestEveryFunctionHasAPrice(t *testing.T) {
	set(t, &price.Allowed, price.Allowance{})
	db := testdb.New(t, "CREATE (:N)-[:R]->()")
	for _, name := range expr.Functions() {
		priced := false
		for _, args := range []string{"", "$v", "$v, $v", "$v, $v, $v"} {
			if plan, err := db.Explain(t.Context(), "RETURN "+name+"("+args+")", gstore.Params{"v": 1}); err == nil {
				require.Less(t, *plan.Quote, int64(1000), name)
				priced = true
			}
		}
		require.True(t, priced, name)
	}
}
