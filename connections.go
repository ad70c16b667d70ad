package gstore

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/exec"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Connection counts the edges of one type that lead from nodes with the label Source to nodes
// with the label Target. An empty label stands for the nodes that have none.
type Connection struct {
	Source, Type, Target string
	Edges                int64
}

// Connections returns the graph of labels and types, sorted. An edge counts once for each pair
// of its ends' labels. It reads every node and edge, and the database's default timeout does not apply.
func (db *DB) Connections(ctx context.Context, options ...QueryOption) ([]Connection, error) {
	return inTx(ctx, db, false, untimed(options), func(ctx context.Context, tx *exec.Tx, o *exec.Options) (all []Connection, err error) {
		s := connectionCounter{ctx: ctx, tx: tx.Store, progress: o.Progress}
		err = tx.Store.Guard(func() error {
			if err := s.classifyNodes(); err != nil {
				return err
			}
			all, err = s.connections()
			return err
		})
		return all, err
	})
}

// connectionCounter sorts nodes into classes by their labels, and counts the edges between classes.
type connectionCounter struct {
	ctx      context.Context
	tx       *store.Tx
	progress schema.ProgressFunc
	classOf  []uint32   // by node
	labels   [][]string // by class
	done     int64
}

func (s *connectionCounter) step(stage string, total int64) error {
	if s.done++; s.done%(1<<16) != 0 {
		return nil
	}
	s.progress.Report(stage, s.done, total)
	return context.Cause(s.ctx)
}

func (s *connectionCounter) classifyNodes() error {
	total, classes := s.tx.LabelStats(store.EveryNode).Nodes, map[string]uint32{}
	var class uint32
	var previous []uint32
	for id, node := range s.tx.Nodes() {
		if ids := node.LabelIDs(); len(classes) == 0 || !slices.Equal(ids, previous) {
			name, known := fmt.Sprint(ids), false
			if class, known = classes[name]; !known {
				labels := node.Labels()
				if len(labels) == 0 {
					labels = []string{""}
				}
				class = uint32(len(s.labels))
				classes[name], s.labels = class, append(s.labels, labels)
			}
			previous = ids
		}
		s.classOf = append(s.classOf, make([]uint32, int(id)+1-len(s.classOf))...)
		s.classOf[id] = class
		if err := s.step("reading nodes", total); err != nil {
			return err
		}
	}
	return nil
}

func (s *connectionCounter) connections() (all []Connection, err error) {
	for id, edgeType := range s.tx.Types().All() {
		stage, total := "reading "+edgeType, s.tx.TypeStats(uint32(id)).Edges
		byClass, byLabel := map[[2]uint32]int64{}, map[[2]string]int64{}
		s.done = 0
		for e := range s.tx.Edges(uint32(id)).All() {
			byClass[[2]uint32{s.classOf[e.Source], s.classOf[e.Target]}]++
			if err := s.step(stage, total); err != nil {
				return nil, err
			}
		}
		for ends, edges := range byClass {
			for _, source := range s.labels[ends[0]] {
				for _, target := range s.labels[ends[1]] {
					byLabel[[2]string{source, target}] += edges
				}
			}
		}
		for ends, edges := range byLabel {
			all = append(all, Connection{ends[0], edgeType, ends[1], edges})
		}
	}
	slices.SortFunc(all, func(a, b Connection) int {
		return cmp.Or(cmp.Compare(a.Source, b.Source), cmp.Compare(a.Type, b.Type), cmp.Compare(a.Target, b.Target))
	})
	return all, nil
}
