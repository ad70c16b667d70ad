package store

import (
	"cmp"
	"context"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/keymap"
)

// Load adds records in any order, as ordinary writes. An edge may end at a node that
// is stored already. If the records have no nodes, other ends become nodes. After an
// error the transaction must be rolled back.
func (tx *Tx) Load(ctx context.Context, feed ingest.Feed, options ingest.Options) (ingest.Counts, error) {
	l := newLoader(ctx, options)
	defer l.close()
	err := tx.checkWritable()
	if err == nil {
		err = l.stageAll(tx, feed)
	}
	if err == nil {
		l.nodes.keys.Close()
		err = l.createNodes(tx)
	}
	if err == nil {
		err = l.createEdges(tx)
	}
	if !l.hasOwnNodes {
		l.counts.Ends = l.counts.Nodes
	}
	return l.counts, cmp.Or(tx.Err(), err)
}

func (l *loader) createNodes(tx *Tx) error {
	l.begin("adding nodes", l.nodes.count)
	return l.eachStagedNode(func(staged *stagedNode) error {
		if id, taken := tx.Lookup(staged.key); taken {
			if !l.hasOwnNodes {
				return l.advance(1)
			}
			holder := "in the database"
			if _, isNew := tx.write.nodes[id]; isNew {
				holder = "in an earlier row"
			}
			return l.Reject.Reject(staged.duplicate(holder))
		}
		node := Node{tx, staged.record}
		record := schema.NodeRecord{Key: staged.key, Labels: node.Labels(), Properties: node.Properties().All()}
		l.counts.AddNode(record.Labels)
		_, err := tx.CreateNode(record)
		return cmp.Or(err, l.advance(1))
	})
}

func (l *loader) createEdges(tx *Tx) error {
	return l.eachFrame("adding edges", func(data []byte, f *edgeFrame) { f.split(data) }, func(f *edgeFrame) error {
		for i, key := range f.keys {
			id, found := tx.Lookup(string(key))
			if !found && l.hasOwnNodes {
				id = keymap.Missing
			} else if !found {
				var err error
				if id, err = tx.CreateNode(schema.NodeRecord{Key: string(key)}); err != nil {
					return err
				}
				l.counts.AddNode(nil)
			}
			f.ids[i] = id
		}
		return l.addResolved(f, func(edgeType uint32, p Pair, properties []byte) error {
			name := tx.meta.types.names[edgeType]
			l.counts.AddEdge(name)
			_, err := tx.CreateEdge(p.Owner(), name, p.ID(), Properties{tx, properties}.All())
			return err
		})
	})
}
