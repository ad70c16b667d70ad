package durability

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

func errorOf[T any](_ T, err error) error { return err }

// A site is a database that a job works on, in a folder of its own.
type site struct {
	*gstore.DB
	path string
}

func (s *site) open() (err error) {
	s.DB, err = gstore.Open(s.path, gstore.Options{MustExist: true})
	return err
}

// Batches of items point to a hub. An index and a view follow every write.
const (
	batchSize   = 40
	keptBatches = 3
	siteSchema  = `CREATE (:Hub {_key: 'hub'});
		CREATE INDEX by_batch FOR (i:Item) ON (i.batch);
		CREATE VIEW items AS MATCH (i:Item)-[:IN]->(h:Hub)`
)

// template returns a file with the batches before batch 0.
func template(t *testing.T) []byte {
	db := testdb.New(t, siteSchema)
	for n := -keptBatches; n < 0; n++ {
		require.NoError(t, writeBatch(t.Context(), db.DB, n))
	}
	return readFile(t, db.Path)
}

// batchStatements add a batch and delete the oldest.
const batchStatements = `MATCH (h:Hub) UNWIND range(1, $size) AS i CREATE (:Item {batch: $n, text: $text})-[:IN]->(h);
	MATCH (i:Item {batch: $old}) DETACH DELETE i`

func batchParams(n int) gstore.Params {
	return gstore.Params{"n": n, "old": n - keptBatches, "size": batchSize, "text": strings.Repeat("x", 100)}
}

func writeBatch(ctx context.Context, db *gstore.DB, n int) error {
	return errorOf(db.Exec(ctx, "BEGIN; "+batchStatements+"; COMMIT", batchParams(n)))
}

// batchFile holds a batch and a hub of its own, which has a text of the given length.
func batchFile(n, length int) gstore.Source {
	text := fmt.Appendf(nil, `{"type":"node","id":"hub%d","labels":["Hub"],"properties":{"text":%q}}`+"\n", n, strings.Repeat("x", length))
	for i := range batchSize {
		text = fmt.Appendf(text, `{"type":"node","id":"%d/%d","labels":["Item"],"properties":{"batch":%[1]d}}
			{"type":"relationship","label":"IN","start":{"id":"%[1]d/%[2]d"},"end":{"id":"hub%[1]d"}}`+"\n", n, i)
	}
	return gstore.Source{Name: "batch.jsonl", Reader: strings.NewReader(string(text))}
}

// A state is all that a job changes.
type state struct {
	Batches []int    // those in the database
	Built   []string // the indexes and views beside the site's own
	Files   []string // the databases beside the site's own
}

func batchRange(from, to int) (batches []int) {
	for n := from; n < to; n++ {
		batches = append(batches, n)
	}
	return batches
}

func afterWrites(n int) state { return state{Batches: batchRange(n-keptBatches, n)} }

// A job is an endless series of steps, each of which must happen whole or not at all.
type job struct {
	name  string
	step  func(ctx context.Context, s *site, n int) error
	after func(steps int) state
}

// buildJob builds an index or a view at each step, and drops the one before.
func buildJob(kind, definition string) job {
	return job{strings.ToLower(kind), func(ctx context.Context, s *site, n int) error {
		return errorOf(s.Exec(ctx, fmt.Sprintf("BEGIN; CREATE %s b%d %s; DROP %[1]s IF EXISTS b%[4]d; COMMIT", kind, n+1, definition, n)))
	}, func(steps int) state {
		s := afterWrites(0)
		if steps > 0 {
			s.Built = []string{fmt.Sprint("b", steps)}
		}
		return s
	}}
}

func fileJob(name string, write func(ctx context.Context, s *site, path string) error, batches []int) job {
	return job{name, func(ctx context.Context, s *site, n int) error {
		return write(ctx, s, fmt.Sprintf("%s.%04d.new", s.path, n))
	}, func(steps int) state {
		s := afterWrites(0)
		s.Files = append(s.Files, slices.Repeat([]string{fmt.Sprint(batches)}, steps)...)
		return s
	}}
}

func replaceJob(name string, replace func(context.Context, string, ...gstore.QueryOption) error) job {
	return job{name, func(ctx context.Context, s *site, n int) error {
		if n%2 == 1 {
			return writeBatch(ctx, s.DB, n/2)
		}
		return errors.Join(s.Close(), replace(ctx, s.path), s.open())
	}, func(steps int) state { return afterWrites(steps / 2) }}
}

var jobs = []job{
	{"write", func(ctx context.Context, s *site, n int) error { return writeBatch(ctx, s.DB, n) }, afterWrites},
	{"import into", func(ctx context.Context, s *site, n int) error {
		return errorOf(s.Import(ctx, gstore.ImportOptions{}, batchFile(n, 0)))
	}, func(steps int) state { return state{Batches: batchRange(-keptBatches, steps)} }},
	fileJob("import", func(ctx context.Context, _ *site, path string) error {
		return errorOf(gstore.Import(ctx, path, gstore.ImportOptions{}, batchFile(7, 0)))
	}, []int{7}),
	fileJob("backup", func(ctx context.Context, s *site, path string) error { return s.Backup(ctx, path) }, afterWrites(0).Batches),
	buildJob("INDEX", "(Item) -> (Hub, *)"),
	buildJob("VIEW", "AS MATCH DUAL SIMULATION (a:Item)-->(:Hub)<--(b:Item)"),
	replaceJob("compact", gstore.Compact),
	replaceJob("repair", gstore.Repair),
	largeImport,
}

// largeImport is too large for its budget, so it writes pages ahead of its commit.
var largeImport = job{"large import into", func(ctx context.Context, s *site, n int) error {
	return errorOf(s.Import(ctx, gstore.ImportOptions{Memory: 16 << 20}, batchFile(n, 2<<20)))
}, func(steps int) state { return state{Batches: batchRange(-keptBatches, steps)} }}

// batchesIn checks db, and requires each batch in it to be whole.
func batchesIn(t *testing.T, db *gstore.DB) (batches []int) {
	require.NoError(t, db.Check(t.Context()))
	rows, err := db.Query(t.Context(), `MATCH (i:Item) OPTIONAL MATCH (i)-[e:IN]->(:Hub)
		RETURN i.batch AS batch, count(i), count(e) ORDER BY batch`)
	require.NoError(t, err)
	for rows.Next() {
		var batch, items, edges int
		require.NoError(t, rows.Scan(&batch, &items, &edges))
		require.Equal(t, [2]int{batchSize, batchSize}, [2]int{items, edges})
		batches = append(batches, batch)
	}
	require.NoError(t, rows.Err())
	return batches
}

func batchesAt(t *testing.T, path string) []int {
	db, err := gstore.Open(path, gstore.Options{ReadOnly: true})
	require.NoError(t, err)
	defer db.Close()
	return batchesIn(t, db)
}

func (s *site) observe(t *testing.T) state {
	found := state{Batches: batchesIn(t, s.DB)}
	definitions, err := s.Schema(t.Context())
	require.NoError(t, err)
	for _, definition := range definitions[2:] {
		found.Built = append(found.Built, strings.Fields(definition)[2])
	}
	files, err := filepath.Glob(s.path + ".*.new")
	require.NoError(t, err)
	for _, path := range files {
		found.Files = append(found.Files, fmt.Sprint(batchesAt(t, path)))
	}
	return found
}

// requireWrites requires the state after at least so many steps of the job "write", and returns how many.
func (s *site) requireWrites(t *testing.T, least int) int {
	found := s.observe(t)
	require.NotEmpty(t, found.Batches)
	steps := slices.Max(found.Batches) + 1
	require.Equal(t, afterWrites(steps), found)
	require.GreaterOrEqual(t, steps, least)
	return steps
}

// requireAlone requires that nothing temporary was left beside path.
func requireAlone(t *testing.T, path string) {
	t.Helper()
	entries, err := os.ReadDir(filepath.Dir(path))
	require.NoError(t, err)
	for _, entry := range entries {
		require.Regexp(t, `\.(gstore|new)$`, entry.Name())
	}
}
