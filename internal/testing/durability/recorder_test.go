//go:build !windows

package durability

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/disk"
)

// A cachedFile is what the disk has of a file, and the writes that it may or may not have.
type cachedFile struct {
	flushed   []byte
	unflushed []pageWrite
}

type pageWrite struct {
	offset int
	data   []byte
}

// A moment is the state of a folder between two calls.
type moment struct {
	files []cachedFile
	// listings has the files by name: as of the folder's last flush, and at each moment since.
	listings []map[string]int
	// The steps that have been acknowledged, and those that have begun.
	acknowledged, begun int
}

// A recorder follows the writes and flushes in one folder.
type recorder struct {
	t      *testing.T
	folder string

	mu         sync.Mutex
	identities []os.FileInfo // of now.files
	now        moment
	moments    []moment // the one before each flush, when most is at stake
}

// newRecorder takes all that the folder holds to be on disk.
func newRecorder(t *testing.T, folder string) *recorder {
	r := &recorder{t: t, folder: folder}
	r.mark()
	for name, i := range r.now.listings[0] {
		r.now.files[i].flushed = readFile(t, filepath.Join(folder, name))
	}
	return r
}

// record takes some steps, and returns the moments during and after each.
func record(t *testing.T, folder string, steps int, step func(n int)) []moment {
	r := newRecorder(t, folder)
	func() {
		defer disk.Intercept(r.see)()
		for n := range steps {
			r.now.begun++
			step(n)
			r.now.acknowledged++
			r.mark()
		}
	}()
	for name, i := range r.now.listings[len(r.now.listings)-1] {
		require.True(t, bytes.Equal(readFile(t, filepath.Join(folder, name)), r.now.files[i].after(whole)), "a write to %s went unseen", name)
	}
	return r.moments[1:]
}

// indexOf keeps each file open, so that no later one gets its identity.
func (r *recorder) indexOf(path string, info os.FileInfo) int {
	i := slices.IndexFunc(r.identities, func(known os.FileInfo) bool { return os.SameFile(known, info) })
	if i >= 0 {
		return i
	}
	if file, err := os.Open(path); err == nil {
		r.t.Cleanup(func() { assert.NoError(r.t, file.Close()) })
	}
	r.identities, r.now.files = append(r.identities, info), append(r.now.files, cachedFile{})
	return len(r.identities) - 1
}

func (r *recorder) mark() {
	entries, err := os.ReadDir(r.folder)
	if err != nil {
		r.t.Error(err) // this may not be the test's goroutine
	}
	listing := map[string]int{}
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			listing[entry.Name()] = r.indexOf(filepath.Join(r.folder, entry.Name()), info)
		}
	}
	r.now.listings = append(r.now.listings, listing)
	r.moments = append(r.moments, moment{slices.Clone(r.now.files), r.now.listings, r.now.acknowledged, r.now.begun})
}

func (r *recorder) see(call disk.Call) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	info, err := call.File.Stat()
	if err != nil {
		return err
	}
	if call.Data == nil {
		r.mark()
	}
	if info.IsDir() {
		r.now.listings = r.now.listings[len(r.now.listings)-1:]
		return nil
	}
	i := r.indexOf(call.File.Name(), info)
	f := &r.now.files[i]
	if call.Data == nil {
		*f = cachedFile{flushed: f.after(whole)}
	}
	for at := 0; at < len(call.Data); at += pageSize {
		f.unflushed = append(f.unflushed, pageWrite{int(call.Offset) + at, bytes.Clone(call.Data[at:][:pageSize])})
	}
	return nil
}

// A fate copies to the disk what it gets of a page that was written.
type fate func(onDisk, written []byte)

func whole(onDisk, written []byte) { copy(onDisk, written) }

func (f cachedFile) after(fate fate) []byte {
	data := bytes.Clone(f.flushed)
	for _, w := range f.unflushed {
		data = append(data, make([]byte, max(0, w.offset+pageSize-len(data)))...)
		fate(data[w.offset:][:pageSize], w.data)
	}
	return data
}

// tear copies some sectors, some bytes, or all before or after one byte, which is often in a commit record.
func tear(r *rand.Rand, onDisk, written []byte) {
	cut := r.IntN(pick(r, []int{80, 80, pageSize}))
	switch unit := pick(r, []int{512, 8, 1}); r.IntN(3) {
	case 0:
		copy(onDisk[:cut], written)
	case 1:
		copy(onDisk[cut:], written[cut:])
	default:
		for at := 0; at < pageSize; at += unit {
			if r.IntN(2) == 0 {
				copy(onDisk[at:at+unit], written[at:])
			}
		}
	}
}

// losePower returns a new folder with what a power loss at this moment might leave. Each name
// is as it was at some time since the last flush of the folder, whatever the others are.
func (m moment) losePower(t *testing.T, r *rand.Rand) (folder string) {
	folder = t.TempDir()
	lostShare, tornShare := pick(r, []float64{0, 0, 0.1, 0.5, 1}), pick(r, []float64{0, 0.1, 1, 1})
	names := map[string]int{}
	for _, listing := range m.listings {
		maps.Copy(names, listing)
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		i, exists := pick(r, m.listings)[name]
		if !exists {
			continue
		}
		data := m.files[i].after(func(onDisk, written []byte) {
			switch {
			case r.Float64() < lostShare:
			case r.Float64() < tornShare:
				tear(r, onDisk, written)
			default:
				whole(onDisk, written)
			}
		})
		if flushed := len(m.files[i].flushed); r.IntN(2) == 0 { // the new length may be lost too
			data = data[:flushed+r.IntN(len(data)-flushed+1)]
		}
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), data, 0o600))
	}
	return folder
}
