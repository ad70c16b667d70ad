package operator

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// mergeTable stands in for the index that a MERGE lacks, and gives the candidates for one of its nodes. It is
// made once matching without it has cost as much. A node that changes is filed again, and what follows tests each candidate.
type mergeTable struct {
	streaming
	x       *execution
	step    *physical.TableLookup
	values  []*expr.Expr
	slot    int
	warning string

	// So many rows have been matched without it, for so much work.
	rows, spent int64
	state       tableState
	nodes       map[string][]uint32 // sorted
	filedUnder  map[uint32]string
	key         []byte
	memory      account

	candidates []uint32
	due        []uint32
}

func (b *builder) newMergeTable(step *physical.TableLookup) *mergeTable {
	t := &mergeTable{x: b.execution, step: step, values: b.expressions(step.Values), slot: b.slot(step.Node), warning: step.Warning()}
	b.closers = append(b.closers, t.forget)
	return t
}

func (t *mergeTable) label() (id uint32, known bool) {
	if t.step.Label == "" {
		return store.EveryNode, true
	}
	return t.x.Tx.Labels().ID(t.step.Label)
}

// serves reports whether the current row is better matched from the table.
func (t *mergeTable) serves() (bool, error) {
	const workPerNode, fewNodes, workPerCandidate = 4, 32, 8
	if label, known := t.label(); t.state == unbuilt && known && t.spent > workPerNode*(fewNodes+t.x.Tx.LabelStats(label).Nodes) {
		if err := t.fill(label); err != nil {
			return false, err
		}
	}
	if t.state != built {
		return false, nil
	}
	t.key = t.key[:0]
	for _, value := range t.values {
		v, err := t.x.eval(value)
		if err != nil {
			return false, t.x.Err() // matching will give it again, where it counts
		}
		t.key = t.x.Env.AppendKey(t.key, v)
	}
	t.candidates = t.nodes[string(t.key)]
	return len(t.candidates) <= 1 || workPerCandidate*int64(len(t.candidates))*t.rows < t.spent, nil
}

func (t *mergeTable) fill(label uint32) error {
	t.state, t.nodes, t.filedUnder = built, map[string][]uint32{}, map[uint32]string{}
	for first, end := range t.x.Tx.Labelled(label, 0) {
		for node := first; node < end && t.state == built; node++ {
			t.x.Meter.Nodes++
			if err := t.file(node); err != nil {
				return err
			}
		}
	}
	return nil
}

// file puts a node under the values that it has now, and under no others.
func (t *mergeTable) file(node uint32) error {
	if t.state != built {
		return nil
	}
	t.x.Meter.Records++
	properties := t.x.Tx.Node(node).Properties()
	t.key = t.key[:0]
	for _, name := range t.step.Properties {
		v := properties.Get(name)
		if v.IsNull() {
			t.unfile(node)
			return t.x.Tick(1)
		}
		t.key = t.x.Env.AppendKey(t.key, v)
	}
	if old, filed := t.filedUnder[node]; filed && old == string(t.key) {
		return nil
	}
	t.unfile(node)
	key := string(t.key)
	i, _ := slices.BinarySearch(t.nodes[key], node)
	t.nodes[key], t.filedUnder[node] = slices.Insert(t.nodes[key], i, node), key
	err := t.memory.charge(t.x, 3*reuse.MapEntryBytes+int64(len(t.key)))
	if t.x.isOutOfMemory(err) {
		t.forget()
		t.state = tooLarge
		return nil
	}
	return err
}

// unfile keeps a node from being tested again by every row that has its old values.
func (t *mergeTable) unfile(node uint32) {
	key, filed := t.filedUnder[node]
	if i, found := slices.BinarySearch(t.nodes[key], node); filed && found {
		t.nodes[key] = slices.Delete(t.nodes[key], i, i+1)
		delete(t.filedUnder, node)
	}
}

func (t *mergeTable) accept(uint64) error {
	t.due = t.candidates
	return nil
}

func (t *mergeTable) next() (uint64, error) {
	if len(t.due) == 0 {
		return 0, nil
	}
	t.x.Meter.Nodes++
	t.x.row[t.slot], t.due = schema.NodeValue(t.due[0]), t.due[1:]
	return 1, nil
}

func (t *mergeTable) reset() { t.due = nil }

func (t *mergeTable) forget() {
	t.rows, t.spent, t.state, t.nodes, t.filedUnder, t.candidates = 0, 0, unbuilt, nil, nil, nil
	t.memory.releaseAll(t.x)
}
