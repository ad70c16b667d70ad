package simulation

import (
	"context"
	"fmt"

	"github.com/gstore-db/gstore/bench/internal/engine"
)

func (p Pattern) hop(o semiJoin) string {
	left, right := "-", "->"
	if o.near == "dst" {
		left, right = "<-", "-"
	}
	return fmt.Sprintf("MATCH (n%d:%s)%s[:%s]%s(n%d:%s)", o.from, p.Nodes[o.from].Label, left, o.table, right, o.to, p.Nodes[o.to].Label)
}

// exists returns the condition of u, and a subquery for each of these branches.
func (p Pattern) exists(u int, branches []semiJoin) []string {
	all := p.condition(u)
	for _, o := range branches {
		all = append(all, "EXISTS { "+p.hop(o)+where(p.exists(o.to, p.branches(o.to, o.edge)))+" }")
	}
	return all
}

// NestedKuzu returns one query of nested subqueries, for a pattern with no cycle.
func (p Pattern) NestedKuzu() string {
	return fmt.Sprintf("MATCH (n%d:%s)%s RETURN count(*)", p.Focus, p.Nodes[p.Focus].Label, where(p.exists(p.Focus, p.branches(p.Focus, -1))))
}

// StagedKuzu returns one query, for a pattern with no cycle, that climbs from a leaf to
// the focus and drops repeats at each step. It follows the first branch of each node.
func (p Pattern) StagedKuzu() string {
	var stages func(u, reachedBy int) string
	stages = func(u, reachedBy int) string {
		branches := p.branches(u, reachedBy)
		if len(branches) == 0 {
			return ""
		}
		o := branches[0]
		text := stages(o.to, o.edge) + p.hop(o) + where(append(p.condition(o.to), p.condition(u)...)) + fmt.Sprintf(" WITH DISTINCT n%d ", u)
		for _, side := range branches[1:] {
			text += p.hop(side) + where(p.exists(side.to, p.branches(side.to, side.edge))) + fmt.Sprintf(" WITH DISTINCT n%d ", u)
		}
		return text
	}
	return stages(p.Focus, -1) + "RETURN count(*)"
}

// KuzuMarks returns the statements that give these labels the columns which Mark needs.
func KuzuMarks(labels ...string) (statements []string) {
	const mostNodes = 4
	for _, label := range labels {
		for u := range mostNodes {
			statements = append(statements, fmt.Sprintf("ALTER TABLE %s ADD lost%d BOOLEAN DEFAULT false", label, u))
		}
	}
	return statements
}

// Mark reaches the fixpoint in Kùzu, which has no temporary tables, by marking the nodes
// that have lost their witnesses. It does so in a transaction that is rolled back.
func (p Pattern) Mark(ctx context.Context, conn engine.Conn) (count []int64, err error) {
	if err := engine.RunAll(ctx, conn, "BEGIN TRANSACTION"); err != nil {
		return nil, err
	}
	defer func() {
		// A statement that fails may have rolled back already.
		if rollbackErr := engine.RunAll(context.WithoutCancel(ctx), conn, "ROLLBACK"); err == nil {
			err = rollbackErr
		}
	}()
	alive := func(u int) string { return where(append(p.condition(u), fmt.Sprintf("NOT n%d.lost%[1]d", u))) }
	matches := func(u int) string { return fmt.Sprintf("MATCH (n%d:%s)%s", u, p.Nodes[u].Label, alive(u)) }
	err = p.fixpoint(ctx, func(ctx context.Context, o semiJoin) (bool, error) {
		lost, err := conn.Run(ctx, fmt.Sprintf("%s AND NOT EXISTS { %s%s } SET n%d.lost%[4]d = true RETURN count(*)", matches(o.from), p.hop(o), alive(o.to), o.from))
		return err == nil && lost[0] > 0, err
	})
	if err != nil {
		return nil, err
	}
	return conn.Run(ctx, matches(p.Focus)+" RETURN count(*)")
}
