package limits

import (
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/schema"
)

const (
	never       = time.Minute
	createIndex = "CREATE INDEX FOR (x:Indexed) ON (x.n)"
)

// inputs returns parameters whose strings and lists take about this many bytes. Those that are
// nested hold one such value many times.
func inputs(bytes int) gstore.Params {
	numbers := make([]schema.Value, bytes/128)
	for i := range numbers {
		numbers[i] = schema.IntValue(int64(i))
	}
	text, list := schema.StringValue(strings.Repeat("a", bytes)), schema.ListValue(numbers)
	often := func(v schema.Value) schema.Value { return schema.ListValue(slices.Repeat([]schema.Value{v}, 300)) }
	return gstore.Params{
		"text": text, "list": list, "texts": often(text), "nested": often(list),
		"greek": strings.Repeat("Σß", bytes/4), "blank": strings.Repeat(" ", bytes), "digits": strings.Repeat("0", bytes),
		"periodic":      strings.Repeat("abbbbbbbbbbbbbbbbbbb", bytes/20),
		"slowToMatch":   strings.Repeat("(?:a?){1000}", 100),
		"slowToCompile": strings.Repeat("(?:a?){1000}", 500),
		"slowToParse":   "(?i)" + strings.Repeat(`[B-\x{1E942}]`, 100),
		"captures":      strings.Repeat("(a?)", 2000),
	}
}

func newGraph(t *testing.T) *testdb.DB {
	return testdb.New(t,
		"UNWIND range(0, 29) AS n CREATE (:Dense {n: n})",
		"MATCH (a:Dense), (b:Dense) WHERE a <> b CREATE (a)-[:D]->(b)",
		"UNWIND range(1, 25000) AS n CREATE (:Many {n: n, name: 'number ' + n})",
		"CREATE (:Wide {_key: 'wide', list: range(1, 20000)})-[:W]->()",
		"UNWIND range(1, 150) AS n CREATE (:Large {list: range(1, 50000)})",
		"CREATE INDEX (Left, Right) -> (Hub, *)",
		createIndex,
	)
}

const forEachRow = "MATCH p = (a {_key: 'wide'})-[e]->(b) UNWIND range(1, 30000) AS k UNWIND range(1, 30000) AS i "

func nameOf(text string) string {
	text = strings.Replace(text, manyRows, "", 1)
	return text[:min(len(text), 70)]
}

func skipUnderRace(t *testing.T) {
	info, _ := debug.ReadBuildInfo()
	if info != nil && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector changes the time and memory that are measured")
	}
}
