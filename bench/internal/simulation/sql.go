package simulation

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/bench/internal/engine"
)

// NestedSQL returns one query for a pattern with no cycle. Its semi-joins are
// correlated EXISTS, which probe an index, or else IN, which builds a set.
func (p Pattern) NestedSQL(correlated bool) string {
	var demands func(u, reachedBy int, column string) []string
	demands = func(u, reachedBy int, column string) (all []string) {
		for _, o := range p.branches(u, reachedBy) {
			alias := fmt.Sprint("e", o.edge)
			near, far := alias+"."+o.near, alias+"."+o.far
			inner := append(within(far, p.domain(o.to)), demands(o.to, o.edge, far)...)
			if correlated {
				all = append(all, fmt.Sprintf("EXISTS (SELECT 1 FROM %s %s%s)", o.table, alias, where(append(inner, near+" = "+column))))
			} else {
				all = append(all, fmt.Sprintf("%s IN (SELECT %s FROM %s %s%s)", column, near, o.table, alias, where(inner)))
			}
		}
		slices.Reverse(all) // the shallow branches, which are the cheaper, are listed last
		return all
	}
	conditions := append(p.condition(p.Focus), demands(p.Focus, -1, fmt.Sprintf("n%d.id", p.Focus))...)
	return fmt.Sprintf("SELECT count(*) FROM %s n%d%s", p.Nodes[p.Focus].Label, p.Focus, where(conditions))
}

func (p Pattern) candidates(u int) string {
	return fmt.Sprintf("SELECT id FROM %s n%d%s", p.Nodes[u].Label, u, where(p.condition(u)))
}

// domain is empty for a node with no condition: a table of edges implies the label.
func (p Pattern) domain(u int) string {
	if p.condition(u) == nil {
		return ""
	}
	return p.candidates(u)
}

func within(column, selection string) []string {
	if selection == "" {
		return nil
	}
	return []string{column + " IN (" + selection + ")"}
}

// tempTables runs statements on temporary tables, and keeps the first error.
type tempTables struct {
	conn   engine.Conn
	tables []string
	err    error
}

func (s *tempTables) run(ctx context.Context, format string, args ...any) (first int64) {
	if s.err != nil {
		return 0
	}
	var row []int64
	if row, s.err = s.conn.Run(ctx, fmt.Sprintf(format, args...)); len(row) > 0 {
		return row[0]
	}
	return 0
}

func (s *tempTables) create(ctx context.Context, format string, args ...any) (table string) {
	table = fmt.Sprint("scratch", len(s.tables))
	s.tables = append(s.tables, table)
	s.run(ctx, "CREATE TEMP TABLE "+table+" "+format, args...)
	return table
}

func (s *tempTables) count(ctx context.Context, table string) int64 {
	return s.run(ctx, "SELECT count(*) FROM %s", table)
}

func (s *tempTables) drop(ctx context.Context) (err error) {
	for _, table := range s.tables {
		err = errors.Join(err, engine.RunAll(context.WithoutCancel(ctx), s.conn, "DROP TABLE IF EXISTS "+table))
	}
	return err
}

// Rebuild reaches the fixpoint by making each set of matches anew with a semi-join.
// With keepPairs it also keeps the edges that are left, so later rounds scan fewer.
func (p Pattern) Rebuild(ctx context.Context, conn engine.Conn, keepPairs bool) ([]int64, error) {
	s := &tempTables{conn: conn}
	sets, sizes, pairs := make([]string, len(p.Nodes)), make([]int64, len(p.Nodes)), make([]string, len(p.Edges))
	for u := range sets {
		sets[u], sizes[u] = p.domain(u), -1
	}
	for i, e := range p.Edges {
		pairs[i] = p.table(e)
	}
	err := p.fixpoint(ctx, func(ctx context.Context, o semiJoin) (bool, error) {
		rows := pairs[o.edge] + where(append(within(o.far, sets[o.to]), within(o.near, sets[o.from])...))
		if keepPairs {
			rows = s.create(ctx, "AS SELECT src, dst FROM %s", rows)
			pairs[o.edge] = rows
		}
		set, before := s.create(ctx, "AS SELECT DISTINCT %s AS id FROM %s", o.near, rows), sizes[o.from]
		sets[o.from], sizes[o.from] = "SELECT id FROM "+set, s.count(ctx, set)
		return sizes[o.from] != before, s.err
	})
	return []int64{sizes[p.Focus]}, errors.Join(err, s.drop(ctx))
}

// Prune reaches the fixpoint by deleting matches that have no witness. Once few go at a
// time, it tests only their neighbours. With indexed, each set has a primary key, and
// CROSS JOIN holds SQLite to probing it.
func (p Pattern) Prune(ctx context.Context, conn engine.Conn, indexed bool) ([]int64, error) {
	s, key, join := &tempTables{conn: conn}, "", "JOIN"
	if indexed {
		key, join = " PRIMARY KEY", "CROSS JOIN"
	}
	type removal struct {
		table string
		count int64
	}
	sets, sizes, removals := make([]string, len(p.Nodes)), make([]int64, len(p.Nodes)), make([][]removal, len(p.Nodes))
	for u := range sets {
		sets[u] = s.create(ctx, "(id INTEGER%s)", key)
		s.run(ctx, "INSERT INTO %s %s", sets[u], p.candidates(u))
		sizes[u] = s.count(ctx, sets[u])
	}
	seen := map[semiJoin]int{}
	err := p.fixpoint(ctx, func(ctx context.Context, o semiJoin) (bool, error) {
		const fewInverse = 10
		from, again := seen[o]
		seen[o] = len(removals[o.to])
		gone, count, union := "", int64(0), ""
		for _, r := range removals[o.to][from:] {
			gone, count, union = gone+union+"SELECT id FROM "+r.table, count+r.count, " UNION ALL "
		}
		var suspects string
		if again && count*fewInverse < sizes[o.to] {
			suspects = "SELECT " + o.near + " FROM " + o.table + where(within(o.far, gone))
		}
		unsupported := fmt.Sprintf("NOT EXISTS (SELECT 1 FROM %s e %s %s w ON w.id = e.%s WHERE e.%s = m.id)", o.table, join, sets[o.to], o.far, o.near)
		lost := removal{table: s.create(ctx, "AS SELECT id FROM %s m%s", sets[o.from], where(append(within("id", suspects), unsupported)))}
		if lost.count = s.count(ctx, lost.table); lost.count > 0 {
			s.run(ctx, "DELETE FROM %s WHERE id IN (SELECT id FROM %s)", sets[o.from], lost.table)
			removals[o.from], sizes[o.from] = append(removals[o.from], lost), sizes[o.from]-lost.count
		}
		return lost.count > 0, s.err
	})
	return []int64{sizes[p.Focus]}, errors.Join(err, s.drop(ctx))
}
