package durability

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/disk"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// A stall is a site whose flushes wait to be let through, one by one. It starts with
// the commit of a node "first" held at the flush of its pages.
type stall struct {
	*site
	t        *testing.T
	flushes  chan chan error
	held     chan error
	stop     func()
	first    <-chan error
	returned atomic.Int64
}

func newStall(t *testing.T) *stall {
	s := &stall{site: newWrittenSite(t), t: t, flushes: make(chan chan error)}
	require.NoError(t, errorOf(s.Exec(t.Context(), "CREATE CONSTRAINT one FOR (n:Note) REQUIRE n.code IS UNIQUE")))
	ended := make(chan struct{})
	unhook := disk.Intercept(func(call disk.Call) error {
		if call.Data != nil {
			return nil
		}
		verdict := make(chan error)
		select {
		case s.flushes <- verdict:
		case <-ended:
		}
		select {
		case err := <-verdict:
			return err
		case <-ended:
			return nil
		}
	})
	s.stop = sync.OnceFunc(func() { unhook(); close(ended) })
	t.Cleanup(s.stop)
	s.first = s.update(t.Context(), note("first"))
	s.held = <-s.flushes
	return s
}

func note(key string) func(*gstore.Tx) error {
	return func(tx *gstore.Tx) error {
		return errorOf(tx.AddNode(gstore.Node{Key: key, Labels: []string{"Note"}, Properties: map[string]any{"code": key}}))
	}
}

// start runs work on a goroutine, and gives its error or its panic.
func (s *stall) start(work func() error) <-chan error {
	result := make(chan error, 1)
	go func() {
		var err error
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("panic: %v", cause)
			}
			s.returned.Add(1)
			result <- err
		}()
		err = work()
	}()
	return result
}

// update returns once the callback has begun, so transactions come in the order of the calls.
func (s *stall) update(ctx context.Context, fn func(*gstore.Tx) error) <-chan error {
	began := make(chan struct{}) // to close it twice would panic
	result := s.start(func() error {
		return s.Update(ctx, func(tx *gstore.Tx) error { close(began); return fn(tx) })
	})
	<-began
	return result
}

// settle returns once all earlier transactions have ended and wait for the disk.
func (s *stall) settle() {
	ctx, cancel := context.WithCancel(s.t.Context())
	err := s.Update(ctx, func(*gstore.Tx) error { cancel(); return errChangedItsMind })
	require.ErrorIs(s.t, err, context.Canceled, "it may neither wait past its context nor report what it has read")
}

// pass lets the held flush through, and holds the next.
func (s *stall) pass() {
	s.held <- nil
	s.held = <-s.flushes
}

func (s *stall) requireNotes(want ...string) {
	s.t.Helper()
	answer, err := testdb.Collect(s.Query(s.t.Context(), "MATCH (n:Note) RETURN n.code"))
	require.NoError(s.t, err)
	require.ElementsMatch(s.t, want, answer.Rows)
	require.NoError(s.t, s.Check(s.t.Context()))
}

func (s *stall) reopen() {
	s.stop()
	require.NoError(s.t, errors.Join(s.Close(), s.open()))
}

func (s *stall) exec(script string) <-chan error {
	return s.start(func() error { return errorOf(s.Exec(s.t.Context(), script)) })
}

func TestWritersThatWaitTogetherShareTwoFlushesAndAreSeenOnlyAfterThem(t *testing.T) {
	s := newStall(t)
	records := lastRecord(readFile(t, s.path))
	var results []<-chan error
	for _, key := range []string{"a", "b", "c"} {
		results = append(results, s.update(t.Context(), note(key)))
	}
	s.settle()
	for range 2 {
		s.requireNotes()
		require.Zero(t, s.returned.Load())
		s.pass()
	}
	require.NoError(t, <-s.first)
	s.requireNotes("first")
	s.pass()
	s.requireNotes("first")
	require.EqualValues(t, 1, s.returned.Load())
	s.held <- nil
	for _, result := range results {
		require.NoError(t, <-result)
	}
	s.requireNotes("first", "a", "b", "c")
	require.Equal(t, records+2, lastRecord(readFile(t, s.path)))
}

func TestEachMemberOfAGroupFailsAlone(t *testing.T) {
	s := newStall(t)
	records := lastRecord(readFile(t, s.path))
	cancelled, cancel := context.WithCancel(t.Context())
	defer cancel()
	// The query makes the writes reach the pages that the group shares, under names that are new.
	after := func(statement string, end func() error) func(*gstore.Tx) error {
		return func(tx *gstore.Tx) error {
			if _, err := tx.Exec(t.Context(), statement+"; MATCH (n:Note) RETURN count(n.code)"); err != nil {
				return err
			}
			return end()
		}
	}
	const lost = "MATCH (n:Note) SET n.code = n.code + '?' CREATE (n)-[:LOST]->(:Note:Lost {lost: true})"
	results := map[string]<-chan error{}
	var kept []<-chan error
	for i, c := range []struct {
		want string
		ctx  context.Context
		fn   func(*gstore.Tx) error
	}{
		{"changed its mind", t.Context(), after(lost, func() error { return errChangedItsMind })},
		{"panic: oh", t.Context(), after(lost, func() error { panic("oh") })},
		{"constraint", t.Context(), after("CREATE (:Note {code: 'first'})", func() error { return nil })},
		{"canceled", cancelled, after(lost, func() error { cancel(); return nil })},
	} {
		results[c.want] = s.update(c.ctx, c.fn)
		kept = append(kept, s.update(t.Context(), note(fmt.Sprint(i))))
	}
	s.settle()
	require.ErrorIs(t, <-results["canceled"], context.Canceled)
	delete(results, "canceled")
	require.EqualValues(t, 1, s.returned.Load(), "the others have read what is not durable")
	s.stop()
	for want, result := range results {
		require.ErrorContains(t, <-result, want)
	}
	for _, result := range kept {
		require.NoError(t, <-result)
	}
	require.Equal(t, records+2, lastRecord(readFile(t, s.path)))
	s.reopen()
	s.requireNotes("first", "0", "1", "2", "3")
}

func TestAFailedFlushFailsAllThatRestsOnIt(t *testing.T) {
	broken := errors.New("input/output error")
	for _, last := range []string{"commits", "reads", "imports"} {
		t.Run(last, func(t *testing.T) {
			s := newStall(t)
			doomed := []<-chan error{s.update(t.Context(), note("a")), s.update(t.Context(), note("b"))}
			s.settle()
			s.pass()
			s.pass() // the pages of a and b are being flushed
			doomed = append(doomed, s.update(t.Context(), note("c")), s.update(t.Context(), note("a")),
				s.update(t.Context(), func(*gstore.Tx) error { return nil }))

			session, goOn := s.Session(), make(chan struct{})
			switch last {
			case "commits":
				doomed = append(doomed, s.update(t.Context(), func(tx *gstore.Tx) error { <-goOn; return note("d")(tx) }))
			case "reads":
				require.NoError(t, runIn(t, session, "BEGIN"))
				doomed = append(doomed, s.start(func() error {
					defer session.Close()
					return runIn(t, session, "MATCH (n:Note) RETURN n.code")
				}))
			default:
				doomed = append(doomed, s.startLargeImport())
			}
			s.held <- broken
			require.ErrorIs(t, <-doomed[0], broken)
			close(goOn)
			for _, result := range doomed[1:] {
				err := <-result
				require.ErrorIs(t, err, broken)
				require.NotErrorIs(t, err, gstore.ErrExists)
			}
			require.NoError(t, <-s.first)
			s.requireNotes("first")
			s.stop()
			require.NoError(t, s.Update(t.Context(), note("a")))
			s.reopen()
			s.requireNotes("first", "a")
			require.Equal(t, afterWrites(1).Batches, batchesIn(t, s.DB))
		})
	}
}

func runIn(t *testing.T, session *gstore.Session, script string) error {
	for statement, err := range gstore.ParseScript(strings.NewReader(script)) {
		if err == nil {
			_, err = session.Run(t.Context(), statement)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// startLargeImport returns once an import that writes pages ahead of its commit has begun its transaction.
func (s *stall) startLargeImport() <-chan error {
	began := make(chan struct{})
	options := gstore.ImportOptions{Memory: 16 << 20}
	signal := sync.OnceFunc(func() { close(began) })
	options.Progress = func(p gstore.Progress) {
		if p.Stage == "writing nodes" {
			signal()
		}
	}
	result := s.start(func() error { return errorOf(s.Import(s.t.Context(), options, batchFile(1, 2<<20))) })
	<-began
	return result
}

func TestAFailedRecordEndsWritingForThoseThatFollow(t *testing.T) {
	s, broken := newStall(t), errors.New("input/output error")
	follower := s.update(t.Context(), note("a"))
	s.settle()
	s.pass()
	s.held <- broken
	require.ErrorContains(t, <-s.first, "may or may not be in the file")
	require.ErrorIs(t, <-follower, broken)
	require.ErrorIs(t, s.Update(t.Context(), note("b")), broken)
	s.requireNotes()
	s.reopen()
	s.requireNotes("first")
}

func TestWorkThatCommitsAloneKeepsTheCommitsBeforeIt(t *testing.T) {
	s := newStall(t)
	results := []<-chan error{s.first, s.update(t.Context(), note("a")), s.startLargeImport(), s.exec("CREATE INDEX notes FOR (n:Note) ON (n.text)")}
	s.stop()
	for _, result := range results {
		require.NoError(t, <-result)
	}
	s.reopen()
	s.requireNotes("first", "a")
	require.Equal(t, batchRange(1-keptBatches, 2), batchesIn(t, s.DB))
}

func TestDefinitionsChangeWithinAGroup(t *testing.T) {
	s := newStall(t)
	results := []<-chan error{s.first}
	for _, script := range []string{
		"DROP INDEX by_batch; CREATE INDEX notes FOR (n:Note) ON (n.text)",
		"CREATE (:Note {code: 'a', text: 'x'})",
		"DROP INDEX notes; CREATE VIEW notes AS MATCH (n:Note)-[:ON]->(h:Hub)",
		"MATCH (n:Note), (h:Hub) CREATE (n)-[:ON]->(h)",
	} {
		results = append(results, s.update(t.Context(), func(tx *gstore.Tx) error { return errorOf(tx.Exec(t.Context(), script)) }))
	}
	s.settle()
	s.requireNotes()
	s.stop()
	for _, result := range results {
		require.NoError(t, <-result)
	}
	s.reopen()
	s.requireNotes("first", "a")
}

func TestACommitDoesNotWaitForTheWriterAfterIt(t *testing.T) {
	s := newStall(t)
	second := s.update(t.Context(), note("a"))
	third := s.update(t.Context(), func(tx *gstore.Tx) error { return errors.Join(<-second, note("b")(tx)) })
	s.stop()
	require.NoError(t, <-third)
	s.requireNotes("first", "a", "b")
}

func TestCloseWaitsForCommitsThatAreBeingFlushed(t *testing.T) {
	s := newStall(t)
	second := s.update(t.Context(), note("a"))
	closed := s.start(s.Close)
	time.Sleep(10 * time.Millisecond)
	require.Zero(t, s.returned.Load())
	s.stop()
	require.NoError(t, errors.Join(<-closed, <-s.first, <-second))
	s.reopen()
	s.requireNotes("first", "a")
}
