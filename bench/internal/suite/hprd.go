package suite

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/bench/internal/data"
	"github.com/gstore-db/gstore/bench/internal/engine"
	"github.com/gstore-db/gstore/bench/internal/measure"
	"github.com/gstore-db/gstore/bench/internal/vf2"
)

// hprd times all the queries together. Both systems share them among the cores.
func (s *Suite) hprd() ([]*measure.Case, error) {
	dir, present := s.shared("hprd")
	if !present {
		return nil, nil
	}
	texts, counts, err := readHPRDQueries(filepath.Join(dir, "queries.jsonl"))
	return []*measure.Case{{
		Workload: measure.Workload{
			ID: "hprd", Title: fmt.Sprintf("HPRD, %d queries", len(texts)), Definition: fmt.Sprint(counts),
			Goals: []measure.Goal{speedupGoal(10, "vf2")},
		},
		Published: counts,
		Cap:       longCap,
		Contenders: []measure.Contender{
			{Name: "gstore", System: "gstore", Open: func(ctx context.Context) (*measure.Session, error) { return s.hprdInGstore(ctx, dir, texts) }},
			s.vf2([]vf2.Order{vf2.RareFirst, vf2.BoostOrder}, func(context.Context) (vf2.Graph, []vf2.Pattern, error) { return hprdForVF2(dir, texts) }),
		},
	}}, err
}

func readHPRDQueries(path string) (texts []string, counts []int64, err error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	for line := range strings.Lines(string(content)) {
		var q struct {
			Query string
			Count int64
		}
		if err := json.Unmarshal([]byte(line), &q); err != nil {
			return nil, nil, fmt.Errorf("%s, line %d: %w", path, len(texts)+1, err)
		}
		texts, counts = append(texts, q.Query), append(counts, q.Count)
	}
	return texts, counts, nil
}

func (s *Suite) hprdInGstore(ctx context.Context, dir string, texts []string) (*measure.Session, error) {
	sources := []gstore.Source{{Name: filepath.Join(dir, "nodes.csv")}, {Name: filepath.Join(dir, "edges.csv")}}
	path, _, err := s.gstoreDatabase(ctx, gstoreGraph{name: "hprd", sources: sources})
	if err != nil {
		return nil, err
	}
	conn, err := engine.OpenGstore(path, true)
	if err != nil {
		return nil, err
	}
	stmts := make([]engine.Stmt, len(texts))
	for i, text := range texts {
		if stmts[i], err = conn.Prepare(text); err != nil {
			return nil, errors.Join(err, conn.Close())
		}
	}
	form := singleCall("as written", func(ctx context.Context) ([]int64, error) {
		var group errgroup.Group
		group.SetLimit(runtime.NumCPU())
		counts := make([]int64, len(stmts))
		for i, stmt := range stmts {
			group.Go(func() error {
				row, err := stmt(ctx)
				copy(counts[i:i+1], row)
				return err
			})
		}
		return counts, group.Wait()
	})
	return &measure.Session{Formulations: []measure.Formulation{form}, Close: conn.Close}, nil
}

// The queries list their nodes in order, as (u0:L8), and then their edges, as (u0)--(u2).
var hprdNode, hprdEdge = regexp.MustCompile(`\(u\d+:L(\d{1,9})\)`), regexp.MustCompile(`\(u(\d{1,9})\)--\(u(\d{1,9})\)`)

func hprdForVF2(dir string, texts []string) (plain vf2.Graph, patterns []vf2.Pattern, err error) {
	matched := func(digits string) int32 {
		n, _ := strconv.Atoi(digits)
		return int32(n)
	}
	for _, text := range texts {
		var p vf2.Pattern
		for _, node := range hprdNode.FindAllStringSubmatch(text, -1) {
			p.Nodes = append(p.Nodes, vf2.Test{Label: matched(node[1])})
		}
		for _, edge := range hprdEdge.FindAllStringSubmatch(text, -1) {
			p.Edges = append(p.Edges, [2]uint32{uint32(matched(edge[1])), uint32(matched(edge[2]))})
		}
		patterns = append(patterns, p)
	}
	err = data.ReadCSV(filepath.Join(dir, "nodes.csv"), ',', func(row []string) error {
		label, err := strconv.ParseInt(strings.TrimPrefix(row[1], "L"), 10, 32)
		plain.Nodes = append(plain.Nodes, vf2.Node{Label: int32(label)})
		return err
	})
	if err == nil {
		plain.Edges, err = data.ReadPairs(filepath.Join(dir, "edges.csv"))
	}
	return plain, patterns, err
}
