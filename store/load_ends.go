package store

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"strings"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/spool"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/keymap"
)

// eachFrame calls work for the staged edges on all cores, and then use in their order.
func (l *loader) eachFrame(stage string, work func(data []byte, f *edgeFrame), use func(*edgeFrame) error) error {
	l.begin(stage, l.edges.count)
	frames := l.edges.frames.Frames(0, l.edges.frames.Size(), spoolReadBuffer)
	var spare []byte
	next := func() ([]byte, error) {
		buffer := spare
		spare = nil
		return frames.Next(buffer)
	}
	return ingest.InOrder(l.ctx, next, work, func(f *edgeFrame) error {
		spare = f.data
		return cmp.Or(use(f), l.advance(len(f.edges)))
	})
}

// stageEnds makes nodes of the ends of the edges. A table of the keys seen spares
// most of the repeats, and the sort of the keys drops the rest.
func (l *loader) stageEnds() error {
	seen := keymap.New(1<<8, 4*schema.MaxKeyBytes)
	add := func(key []byte) error {
		if !seen.HasRoom(key) {
			keys, keyBytes := seen.Used()
			keys, keyBytes = 2*keys, 2*keyBytes+schema.MaxKeyBytes
			if keymap.Size(keys, keyBytes) > l.Memory/seenShare {
				seen.Clear()
			} else {
				smaller := seen
				seen = keymap.New(keys, keyBytes)
				smaller.CopyTo(seen)
			}
		}
		if !seen.Add(key, 0) {
			return nil
		}
		return l.stageNode(&ingest.Node{NodeRecord: schema.NodeRecord{Key: string(key)}})
	}
	return l.eachFrame("finding nodes", func(data []byte, f *edgeFrame) { f.split(data) }, func(f *edgeFrame) error {
		seen.Lookup(f.keys, f.ids)
		for i, id := range f.ids {
			if id == keymap.Missing {
				if err := add(f.keys[i]); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// findStoredEnds adds the stored nodes at which edges may end to those whose ids are known.
func (l *loader) findStoredEnds() error {
	const keysPerLookup = 16 // a scan reads this many in the time of one search
	s, stored := l.nodes, l.tx.LabelStats(EveryNode).Nodes
	add := func(id uint32, key []byte) error {
		s.storedEnds, s.keyBytes = s.storedEnds+1, s.keyBytes+int64(len(key))
		return s.addKeyID(id, key)
	}
	if stored <= keysPerLookup*l.edges.count {
		l.begin("reading keys", stored)
		for e := range l.tx.keyTable().From(nil) {
			if err := cmp.Or(add(binary.BigEndian.Uint32(e.Value), e.Key), l.advance(1)); err != nil {
				return err
			}
		}
		return nil
	}
	return l.eachFrame("finding nodes", func(data []byte, f *edgeFrame) { f.split(data) }, func(f *edgeFrame) (err error) {
		for i := 0; i < len(f.keys) && err == nil; i++ {
			if id, found := l.tx.Lookup(string(f.keys[i])); found {
				err = add(id, f.keys[i])
			}
		}
		return err
	})
}

// keyMapSize returns the dimensions of the largest map that the budget allows and the keys need.
func (l *loader) keyMapSize() (keys, keyBytes int64) {
	keys, keyBytes = l.nodes.count+l.nodes.storedEnds, l.nodes.keyBytes
	parts := keymap.Size(keys, keyBytes)/(l.Memory/keyMapShare) + 1
	return keys/parts + 1, keyBytes/parts + schema.MaxKeyBytes
}

// resolveEnds calls add for each edge whose ends are nodes, and rejects the others.
func (l *loader) resolveEnds(add func(edgeType uint32, p Pair, properties []byte) error) error {
	defer l.nodes.close()
	defer l.edges.close()
	known := keymap.New(l.keyMapSize())
	entries := l.nodes.keyIDs.Frames(0, l.nodes.keyIDs.Size(), spoolReadBuffer)
	entry, err := entries.Next(nil)
	for ; err == nil; entry, err = entries.Next(entry) {
		if !known.HasRoom(entry[4:]) {
			if err := l.resolveSomeEnds(known); err != nil {
				return err
			}
			known.Clear()
		}
		known.Add(entry[4:], binary.BigEndian.Uint32(entry))
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	return l.eachFrame("joining edges", func(data []byte, f *edgeFrame) { f.resolve(data, known) },
		func(f *edgeFrame) error { return l.addResolved(f, add) })
}

func (l *loader) resolveSomeEnds(known *keymap.Map) error {
	rewritten := spool.New(l.TempDir)
	err := l.eachFrame("joining edges", func(data []byte, f *edgeFrame) {
		f.resolve(data, known)
		f.rewrite()
	}, func(f *edgeFrame) error { return rewritten.WriteFrame(f.rewritten) })
	l.edges.frames.Close()
	l.edges.frames = rewritten
	return err
}

func (l *loader) addResolved(f *edgeFrame, add func(edgeType uint32, p Pair, properties []byte) error) (err error) {
	var origins []ingest.Origin
	for i := 0; i < len(f.edges) && err == nil; i++ {
		edge, source, target := f.edges[i], f.ids[2*i], f.ids[2*i+1]
		if source != keymap.Missing && target != keymap.Missing {
			err = add(edge.edgeType, NewPair(source, target), f.data[edge.properties:edge.ends])
			continue
		}
		if origins == nil {
			origins = f.origins()
		}
		at, key := origins[i], f.keys[2*i+1]
		if at.Text = strings.Clone(at.Text); source == keymap.Missing {
			key = f.keys[2*i]
		}
		err = l.Reject.Reject(l.files[f.file].UnknownEnd(at, string(key), source == keymap.Missing))
	}
	return err
}
