package index

import (
	"hash/maphash"

	"github.com/gstore-db/gstore/store"
)

// checkOrder reports whether what keeps an index in order equals a rebuild, and completes the state.
func (s *tableScan) checkOrder() (sound bool, err error) {
	switch {
	case s.order == nil:
		return true, nil
	case s.layout() == propertyLayout:
		return s.checkSupplement()
	}
	if sound, err = s.checkTrie(); !sound || err != nil {
		return sound, err
	}
	sizes := newKeySum()
	if err := s.measureTrie(sizes.add); err != nil {
		return false, err
	}
	return sizes.equals(s, s.rowSizes(s.tx)) && s.tx.Format() >= orderFormat, s.err()
}

func (s *tableScan) checkTrie() (sound bool, err error) {
	entries := newKeySum()
	if err := s.trieEntries(func(entry []byte) error { entries.add(entry); return nil }); err != nil {
		return false, err
	}
	return entries.equals(s, s.order.Trie(s.tx)), s.err()
}

// keySum stands for a set of keys by the sum of their hashes, so that comparing takes no sort.
type keySum struct {
	seed maphash.Seed
	sum  uint64
}

func newKeySum() *keySum { return &keySum{seed: maphash.MakeSeed()} }

func (k *keySum) add(key []byte) { k.sum += maphash.Bytes(k.seed, key) }

func (k *keySum) equals(s *tableScan, trie *store.Trie) bool {
	var c store.TrieCursor
	stored := keySum{seed: k.seed}
	stop := func() bool { return s.ctx.Err() != nil }
	for trie.Open(&c, nil, store.PastPrefix(nil), false); c.Next() && !stop(); {
		stored.add(c.Key())
	}
	return stored.sum == k.sum && trie.IsWhole(stop)
}
