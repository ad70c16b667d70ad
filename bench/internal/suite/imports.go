package suite

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"github.com/gstore-db/gstore/bench/internal/engine"
	"github.com/gstore-db/gstore/bench/internal/measure"
)

// imports loads the same files into a new database, with no further index.
func (s *Suite) imports() []*measure.Case {
	g, size := s.social(), speedupGoal(1, "kuzu")
	size.Metric = measure.Bytes
	return []*measure.Case{{
		Workload:   measure.Workload{ID: "import", Title: "Import from CSV", Definition: g.name, Goals: []measure.Goal{speedupGoal(2, "kuzu"), size}},
		Contenders: []measure.Contender{s.importer(engine.Gstore, g), s.importer(engine.Kuzu, g)},
		Cap:        longCap,
	}}
}

func (s *Suite) importer(e engine.Engine, g graph) measure.Contender {
	return measure.Contender{Name: e.Name, System: e.Name, Open: func(ctx context.Context) (*measure.Session, error) {
		tables, err := s.tables(ctx, g)
		if err != nil {
			return nil, err
		}
		// Each run has a new folder, so that none is charged for deleting the last.
		var dir string
		load := singleCall("bulk load", func(ctx context.Context) (_ []int64, err error) {
			if dir, err = os.MkdirTemp(s.scratch(), ""); err != nil {
				return nil, err
			}
			return nil, e.Load(ctx, databaseIn(dir), tables)
		})
		return &measure.Session{
			Formulations: []measure.Formulation{load},
			Finish: func(ctx context.Context, m *measure.Measurement) (err error) {
				if m.Bytes, err = folderSize(dir); err == nil {
					m.Answer, err = countElements(ctx, e, databaseIn(dir))
				}
				return err
			},
			Close: func() error { return os.RemoveAll(s.scratch()) },
		}, emptyDir(s.scratch())
	}}
}

func folderSize(dir string) (bytes int64, _ error) {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		info, err := os.Stat(filepath.Join(dir, entry.Name()))
		if err != nil {
			return 0, err
		}
		bytes += info.Size()
	}
	return bytes, err
}

// countElements reads back what was imported.
func countElements(ctx context.Context, e engine.Engine, path string) (answer []int64, err error) {
	conn, err := e.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, conn.Close()) }()
	for _, text := range []string{"MATCH (n) RETURN count(*)", "MATCH ()-[]->() RETURN count(*)", "MATCH (p:Person) RETURN sum(p.score), sum(size(p.name))"} {
		row, err := conn.Run(ctx, text)
		if err != nil {
			return nil, err
		}
		answer = append(answer, row...)
	}
	return answer, nil
}
