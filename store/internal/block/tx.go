package block

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"sync/atomic"
	"unsafe"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/page"
)

// The bucket "gstore" holds one value, under "format", of little-endian uint32s:
//
//	version   the format version; it comes first in every version
//	names     the XOR of the CRCs of all other buckets' names, since a space
//	          whose name was damaged would otherwise read as empty
//	largest   the size of the largest block ever written
//	crc       CRC-32C of the key and all of the above; it comes last in every version
const (
	// A file starts at firstVersion, so that the earliest releases read it until it needs more.
	firstVersion = 1
	// NewestVersion is the last version that this release knows.
	NewestVersion = 2

	headerBucket = "gstore"
	headerKey    = "format"
	headerSize   = 16
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(name string) uint32 { return crc32.Checksum(bytesOf(name), castagnoli) }

// bytesOf does not copy, so the result must not be changed.
func bytesOf(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

type header struct{ version, names, largest uint32 }

// Tx gives access to the spaces of one commit, and if it is writable to its own writes.
type Tx struct {
	file  *page.File
	cache *Cache // nil if nothing is shared
	err   atomic.Pointer[error]
	watch watch

	*writer // nil if read-only
}

// Read makes tx a read-only transaction on file. A cache, if any, must be for that commit alone.
func (tx *Tx) Read(file *page.File, cache *Cache) { tx.file, tx.cache = file, cache }

// Shares reports whether tx reads through cache.
func (tx *Tx) Shares(cache *Cache) bool { return tx.cache == cache }

// Write makes tx a writable transaction that adds its changes to batch, and sees those that are there.
func (tx *Tx) Write(batch *page.Batch) {
	tx.file, tx.writer = batch.File(), &writer{batch: batch}
	tx.header = tx.readHeader()
}

// Format adds the header to a file with no buckets.
func Format(batch *page.Batch) error {
	bucket, err := batch.Bucket(headerBucket)
	if err != nil {
		return err
	}
	return bucket.Put([]byte(headerKey), header{version: firstVersion}.encode())
}

// Err returns the first failure of a read or write.
func (tx *Tx) Err() error {
	if err := tx.err.Load(); err != nil {
		return *err
	}
	return nil
}

// Fail records err, unless an earlier failure is known.
func (tx *Tx) Fail(err error) {
	if err != nil {
		first := err
		tx.err.CompareAndSwap(nil, &first)
	}
}

// End is Fail with no allocation, for the error that every transaction ends with.
func (tx *Tx) End(err *error) { tx.err.CompareAndSwap(nil, err) }

// Damaged records that the file is damaged.
func (tx *Tx) Damaged(format string, args ...any) {
	tx.Fail(Damagef(format, args...))
}

// checkPages records a fault that package page found in the named space, and reports whether all is well.
func (tx *Tx) checkPages(name string, fault error) bool {
	if fault != nil {
		tx.Damaged("in %q, %v", name, fault)
	}
	return tx.err.Load() == nil
}

func (h header) encode() []byte {
	value := make([]byte, 0, headerSize)
	for _, field := range []uint32{h.version, h.names, h.largest} {
		value = binary.LittleEndian.AppendUint32(value, field)
	}
	return binary.LittleEndian.AppendUint32(value, crc32.Update(checksum(headerKey), castagnoli, value))
}

func (tx *Tx) readHeader() header {
	s := space{tx: tx, name: headerBucket}
	key, value := s.seek([]byte(headerKey), false)
	if string(key) != headerKey || len(value) < 8 {
		tx.Fail(Foreignf("it has no gstore header"))
		return header{}
	}
	body, sum := value[:len(value)-4], binary.LittleEndian.Uint32(value[len(value)-4:])
	switch version := binary.LittleEndian.Uint32(body); {
	case crc32.Update(checksum(headerKey), castagnoli, body) != sum:
		tx.Damaged("its header fails its checksum")
	case version > NewestVersion:
		tx.Fail(fmt.Errorf("%w: it has version %d and this release reads up to %d; upgrade gstore",
			schema.ErrNewerFormat, version, NewestVersion))
	case len(value) != headerSize:
		tx.Damaged("its header has the wrong length")
	default:
		return header{version, binary.LittleEndian.Uint32(body[4:]), binary.LittleEndian.Uint32(body[8:])}
	}
	return header{}
}

// Version returns the format version.
func (tx *Tx) Version() int {
	if tx.writer != nil {
		return int(tx.header.version)
	}
	return int(tx.readHeader().version)
}

// RaiseVersion makes the format version at least this one.
func (tx *Tx) RaiseVersion(version int) { tx.header.version = max(tx.header.version, uint32(version)) }

// VerifyHeader checks the format version, and that every space can be found by its name.
func (tx *Tx) VerifyHeader() error {
	want := tx.readHeader().names
	if tx.writer != nil {
		want = tx.header.names
	}
	if names := tx.names(); tx.checkPages(namesTree, names.Verify()) {
		for _, name := range tx.Spaces("") {
			want ^= checksum(name)
		}
	}
	if want != 0 {
		tx.Damaged("its list of tables fails its checksum")
	}
	return tx.Err()
}

// namesTree is what messages call the tree of the spaces' names.
const namesTree = "the list of tables"

func (tx *Tx) names() (names page.Tree) {
	if tx.Err() == nil {
		var err error
		names, err = tx.file.Names()
		tx.checkPages(namesTree, err)
	}
	return names
}

// Spaces returns the names of the spaces that start with prefix, in order.
func (tx *Tx) Spaces(prefix string) (names []string) {
	c := page.Cursor{Tree: tx.names()}
	name, _, err := c.Seek([]byte(prefix))
	for ; name != nil && bytes.HasPrefix(name, []byte(prefix)); name, _, err = c.After(name) {
		if string(name) != headerBucket {
			names = append(names, string(name))
		}
	}
	if !tx.checkPages(namesTree, err) {
		return nil
	}
	if tx.writer != nil {
		return tx.withChangedSpaces(names, prefix)
	}
	return names
}
