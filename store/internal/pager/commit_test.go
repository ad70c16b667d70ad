package pager

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/disk"
	"github.com/gstore-db/gstore/store/internal/page"
)

func TestAFailedCommitLeavesNoTraceInTheFreeListOrTheMappings(t *testing.T) {
	f, full := newFile(t), errors.New("no space left")
	for i := range 40 {
		stop := disk.Intercept(func(call disk.Call) error {
			if call.Offset >= f.latest.Size()+int64(i)*page.Size {
				return full
			}
			return nil
		})
		err := f.commit(func(batch *page.Batch) {
			for n := range 30 {
				require.NoError(t, f.bucket(batch, "b").Put(fmt.Append(nil, n), make([]byte, 300_000)))
			}
		})
		stop()
		require.ErrorIs(t, err, full)
		f.put(fmt.Sprint(i%7), bytes.Repeat([]byte{byte(i)}, i*1000))
		require.NoError(t, f.Audit(t.Context().Err))
		requireContent(t, f.model, f.latest)
	}
}

func TestAnAuditKeepsItsCommitWhileOthersFollow(t *testing.T) {
	f := newFile(t)
	for i := range 20 {
		f.put(fmt.Sprint(i), make([]byte, 3000))
	}
	audited := f.latest.record.FreeList
	require.NoError(t, f.Audit(func() error {
		for i := range 20 {
			f.put(fmt.Sprint(i), make([]byte, 2000))
			require.True(t, f.free.listed.Contains(audited))
		}
		return nil
	}))
	f.free.reclaim()
	require.True(t, f.free.reusable.Equals(f.free.listed))
}

func TestAWriteBesideALargeValueDoesNotCopyIt(t *testing.T) {
	f, written := newFile(t), 0
	for _, key := range []string{"a", "c"} {
		f.put(key, nil)
	}
	f.put("b", make([]byte, 1<<20))
	defer disk.Intercept(func(call disk.Call) error { written += len(call.Data); return nil })()
	for _, key := range []string{"a", "c"} {
		f.put(key, []byte("new"))
	}
	require.Less(t, written, 64_000)
}

func TestNothingIsCommittedToAFileThatWasOverwritten(t *testing.T) {
	f := newFile(t)
	earlier, err := os.ReadFile(f.path)
	require.NoError(t, err)
	f.put("a", nil)
	require.NoError(t, disk.WriteAt(f.file.File, earlier, 0))
	require.ErrorAs(t, f.commit(func(*page.Batch) {}), new(ForeignError))
}

// The process before may have been killed with its last record unflushed. Until that is on
// disk, the pages that its commit freed are still needed.
func TestTheFirstCommitFlushesBeforeItWrites(t *testing.T) {
	f, calls := newFile(t), ""
	f.noSync = false
	defer disk.Intercept(func(call disk.Call) error {
		switch {
		case call.Data == nil:
			calls += "flush "
		case call.Offset < page.HeadSize:
			calls += "record "
		default:
			calls += "pages "
		}
		return nil
	})()
	f.put("a", nil)
	f.put("b", nil)
	require.Regexp(t, "^flush ((pages )+flush record flush ){2}$", calls)
}
