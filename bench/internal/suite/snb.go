package suite

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"maps"
	"slices"
	"strings"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/bench/internal/engine"
	"github.com/gstore-db/gstore/bench/internal/measure"
	"github.com/gstore-db/gstore/bench/internal/pagecache"
	"github.com/gstore-db/gstore/internal/testing/quotes"
)

// snb times the interactive reads of LDBC's Social Network Benchmark together, with the adviser's proposals and with no index.
func (s *Suite) snb() ([]*measure.Case, error) {
	dir, present := s.shared("snb")
	if !present {
		return nil, nil
	}
	snb, err := quotes.ReadSNB(dir)
	if err != nil {
		return nil, err
	}
	contender := func(name string, advised bool) measure.Contender {
		return measure.Contender{Name: name, System: engine.Gstore.Name, Open: func(ctx context.Context) (*measure.Session, error) {
			path, err := s.snbDatabase(ctx, snb, advised)
			if err != nil {
				return nil, err
			}
			return readsSession(path, snb.Reads)
		}}
	}
	const unadvised = "gstore before advice"
	texts, _ := workloadOf(snb.Reads)
	return []*measure.Case{{
		Workload: measure.Workload{
			ID: "snb", Title: fmt.Sprintf("LDBC SNB after advice, %d reads in %d calls", len(texts), len(snb.Reads)),
			Definition: fmt.Sprint(snb.Reads), Goals: []measure.Goal{speedupGoal(0, unadvised)},
		},
		Cap:        longCap,
		Contenders: []measure.Contender{contender("gstore", true), contender(unadvised, false)},
	}}, nil
}

// workloadOf returns each text once, and the first value of each parameter.
func workloadOf(reads []quotes.Read) (texts []string, typical gstore.Params) {
	typical = gstore.Params{}
	for _, read := range slices.Backward(reads) {
		texts = append(texts, read.Text)
		maps.Copy(typical, read.Params)
	}
	slices.Sort(texts)
	return slices.Compact(texts), typical
}

func (s *Suite) snbDatabase(ctx context.Context, snb quotes.SNB, advised bool) (string, error) {
	name := "snb"
	if advised {
		name += "-advised"
	}
	texts, typical := workloadOf(snb.Reads)
	dir, _, err := cached(s, name, engine.Gstore.Name, texts, func(dir string) (none struct{}, err error) {
		if _, err := gstore.Import(ctx, databaseIn(dir), snb.Options, snb.Sources...); err != nil || !advised {
			return none, err
		}
		conn, err := engine.OpenGstore(databaseIn(dir), false)
		if err != nil {
			return none, err
		}
		advice, err := conn.Advise(ctx, strings.NewReader(strings.Join(texts, "\n;")), gstore.AdviseOptions{}, typical)
		if err == nil {
			err = engine.RunAll(ctx, conn, advice.Statements...)
		}
		return none, errors.Join(err, conn.Close())
	})
	return databaseIn(dir), cmp.Or(err, pagecache.Fill(databaseIn(dir)))
}

// readsSession answers with a digest of each read.
func readsSession(path string, reads []quotes.Read) (*measure.Session, error) {
	conn, err := engine.OpenGstore(path, true)
	if err != nil {
		return nil, err
	}
	stmts := make([]*gstore.Stmt, len(reads))
	for i, read := range reads {
		if stmts[i], err = conn.DB.Prepare(read.Text); err != nil {
			return nil, errors.Join(fmt.Errorf("%s: %w", read.Name, err), conn.Close())
		}
	}
	form := singleCall("as written", func(ctx context.Context) ([]int64, error) {
		digests := make([]int64, len(reads))
		for i, read := range reads {
			rows, err := stmts[i].Query(ctx, read.Params)
			if err == nil {
				for rows.Next() {
					digests[i] = 31*digests[i] + digestOf(rows.Values())
				}
				err = rows.Close()
			}
			if err != nil {
				return nil, fmt.Errorf("%s: %w", read.Name, err)
			}
		}
		return digests, nil
	})
	return &measure.Session{Formulations: []measure.Formulation{form}, Close: conn.Close}, nil
}

// digestOf ignores the order within the lists of a row, as that of collect() depends on the plan.
func digestOf(row []any) (digest int64) {
	for _, value := range row {
		digest = 31*digest + digestOfValue(value)
	}
	return digest
}

func digestOfValue(value any) (digest int64) {
	if list, ok := value.([]any); ok {
		for _, item := range list {
			digest += digestOfValue(item)
		}
		return digest
	}
	hash := fnv.New32a()
	_, _ = fmt.Fprint(hash, value) // a hash takes every write
	return int64(hash.Sum32())
}
