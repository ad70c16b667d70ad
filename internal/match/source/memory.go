package source

import (
	"fmt"
	"math"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Memory is the account of one run. What operators and expressions keep must fit the limit. Together with
// the rows of the result, the writes and passing copies, it must fit the ceiling, or the limit if there is none.
type Memory struct {
	tx             *store.Tx
	limit, ceiling int64
	kept, results  int64
	writesBefore   int64 // of earlier statements, which count against the ceiling alone
}

// FreeBytes is how much a run may take for results, writes and passing copies whatever its limit.
const FreeBytes = 1 << 20

func newMemory(tx *store.Tx, limits Limits) Memory {
	m := Memory{tx: tx, limit: limits.Memory, ceiling: limits.Ceiling}
	if m.ceiling <= 0 && m.limit > 0 {
		m.writesBefore = tx.WriteMemory()
	}
	return m
}

// Charge implements [expr.Budget].
func (m *Memory) Charge(bytes int64) error {
	if m.limit > 0 && bytes > m.limit-m.kept {
		return m.refusal("keep fewer rows")
	}
	if m.kept += bytes; m.ceiling > 0 {
		return nil
	}
	err := m.Afford(0)
	if err != nil {
		m.kept -= bytes
	}
	return err
}

// Release implements [expr.Budget].
func (m *Memory) Release(bytes int64) { m.kept -= bytes }

// Afford implements [expr.Budget].
func (m *Memory) Afford(bytes int64) error {
	most := m.limit
	if m.ceiling > 0 {
		most = m.ceiling
	}
	writes := max(0, m.tx.WriteMemory()-m.writesBefore)
	if others := m.results + writes + bytes - FreeBytes; most <= 0 || others <= 0 || others <= most-m.kept {
		return nil
	}
	advice := "keep fewer rows"
	switch max(m.kept+bytes, writes, m.results) {
	case writes:
		advice = "write less at a time"
	case m.results:
		advice = "return fewer or smaller values"
	}
	if m.ceiling > 0 {
		return fmt.Errorf("%w: the query needs more than %s, which is the memory limit on this machine unless one is given; give one, or %s",
			schema.ErrRefused, sizeText(m.ceiling), advice)
	}
	return m.refusal(advice)
}

// Share returns one of so many equal parts of what is left of the limit.
func (m *Memory) Share(parts int) int64 {
	if m.limit <= 0 {
		return math.MaxInt64
	}
	return (m.limit - m.kept) / int64(parts)
}

// AffordWrites fails once the writes have outgrown the limit.
func (m *Memory) AffordWrites() error { return m.Afford(0) }

// HoldResults counts rows that have been copied out of the run.
func (m *Memory) HoldResults(bytes int64) error {
	m.results += bytes
	return m.Afford(0)
}

// ReleaseResults says that all rows so far have been handed over.
func (m *Memory) ReleaseResults() { m.results = 0 }

func (m *Memory) refusal(advice string) error {
	return fmt.Errorf("%w: the query needs more than its memory limit of %s; raise the limit, or %s", schema.ErrRefused, sizeText(m.limit), advice)
}

// sizeText writes a size exactly, in the largest unit that divides it.
func sizeText(n int64) string {
	unit := "bytes"
	for _, larger := range []string{"KiB", "MiB", "GiB"} {
		if n%1024 != 0 {
			break
		}
		n, unit = n/1024, larger
	}
	return fmt.Sprint(n, " ", unit)
}
