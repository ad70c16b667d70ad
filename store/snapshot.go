package store

import (
	"sync/atomic"
	"time"

	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/pager"
)

// A snapshot is the pages of a commit, with what all its readers share.
type snapshot struct {
	*pager.Snapshot
	meta  *meta
	cache atomic.Pointer[expiringCache]
}

// retainLatest takes no lock, so that readers wait neither for the writer nor for each other.
func (db *DB) retainLatest() (*snapshot, error) {
	for {
		if s := db.latest.Load(); s == nil {
			return nil, errClosed
		} else if s.Retain() {
			return s, nil
		}
	}
}

// cacheLifetime is how long a verified block is trusted by new transactions. The system may
// read a page from the disk again at any time, so no verdict holds for good.
const cacheLifetime = 10 * time.Second

type expiringCache struct {
	block.Cache
	made time.Time
}

func (s *snapshot) freshCache() *block.Cache {
	c := s.cache.Load()
	if c == nil || time.Since(c.made) > cacheLifetime {
		c = &expiringCache{made: time.Now()}
		s.cache.Store(c)
	}
	return &c.Cache
}
