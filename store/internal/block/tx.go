package block

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"go.etcd.io/bbolt"

	"github.com/gstore-db/gstore/schema"
)

// The bucket "gstore" holds one value, under "format", of little-endian uint32s:
//
//	version   the format version; it comes first in every version
//	names     the XOR of the CRCs of all other buckets' names, since a space
//	          whose name was damaged would otherwise read as empty
//	largest   the size of the largest block ever written
//	crc       CRC-32C of the key and all of the above; it comes last in every version
const (
	// FormatVersion is the version that this release writes.
	FormatVersion = 1

	headerBucket = "gstore"
	headerKey    = "format"
	headerSize   = 16
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(name string) uint32 { return crc32.Checksum([]byte(name), castagnoli) }

type header struct{ names, largest uint32 }

// Tx gives access to the spaces of one bbolt transaction.
type Tx struct {
	mu   sync.Mutex // bbolt wants one goroutine at a time in a transaction
	bolt *bbolt.Tx
	err  atomic.Pointer[error]

	header  header // read only if the transaction writes
	touched int64  // blocks put or deleted
	written int64
}

// NewTx wraps bolt. If it is writable, [Tx.Finish] must precede its commit.
func NewTx(bolt *bbolt.Tx) *Tx {
	tx := &Tx{bolt: bolt}
	if bolt.Writable() {
		tx.readHeader()
	}
	return tx
}

// Format makes an empty bbolt file a gstore file.
func Format(bolt *bbolt.Tx) error {
	if _, err := bolt.CreateBucket([]byte(headerBucket)); err != nil {
		return err
	}
	return (&Tx{bolt: bolt}).Finish()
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

// Damaged records that the file is damaged.
func (tx *Tx) Damaged(format string, args ...any) {
	tx.Fail(fmt.Errorf("%w: %s", schema.ErrDamaged, fmt.Sprintf(format, args...)))
}

// guard runs a call into bbolt, which panics or faults on a damaged page.
func (tx *Tx) guard(call func()) {
	if tx.err.Load() != nil {
		return
	}
	tx.mu.Lock()
	defer tx.mu.Unlock()
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			tx.Damaged("a page cannot be read (%v)", cause)
		}
	}()
	call()
}

func (tx *Tx) readHeader() {
	tx.guard(func() {
		var value []byte
		if bucket := tx.bolt.Bucket([]byte(headerBucket)); bucket != nil {
			value = bucket.Get([]byte(headerKey))
		}
		if len(value) < 8 {
			tx.Damaged("it has no gstore header, so it may be another program's file")
			return
		}
		body, sum := value[:len(value)-4], binary.LittleEndian.Uint32(value[len(value)-4:])
		switch version := binary.LittleEndian.Uint32(body); {
		case crc32.Update(checksum(headerKey), castagnoli, body) != sum:
			tx.Damaged("its header fails its checksum")
		case version > FormatVersion:
			tx.Fail(fmt.Errorf("%w: it has version %d and this release reads up to %d; upgrade gstore",
				schema.ErrNewerFormat, version, FormatVersion))
		case len(value) != headerSize:
			tx.Damaged("its header has the wrong length")
		default:
			tx.header = header{binary.LittleEndian.Uint32(body[4:]), binary.LittleEndian.Uint32(body[8:])}
		}
	})
}

// VerifyHeader checks the format version, and that no space has gone missing.
func (tx *Tx) VerifyHeader() error {
	if !tx.bolt.Writable() {
		tx.readHeader()
	}
	var names uint32
	for _, name := range tx.Spaces("") {
		names ^= checksum(name)
	}
	if names != tx.header.names {
		tx.Damaged("its list of tables fails its checksum")
	}
	return tx.Err()
}

// Finish writes the header, and reports whether the transaction may commit.
func (tx *Tx) Finish() error {
	value := make([]byte, 0, headerSize)
	for _, field := range []uint32{FormatVersion, tx.header.names, tx.header.largest} {
		value = binary.LittleEndian.AppendUint32(value, field)
	}
	value = binary.LittleEndian.AppendUint32(value, crc32.Update(checksum(headerKey), castagnoli, value))
	tx.guard(func() { tx.Fail(tx.bolt.Bucket([]byte(headerBucket)).Put([]byte(headerKey), value)) })
	return tx.Err()
}

// Written returns the bytes of the blocks put so far, which bbolt holds until commit.
func (tx *Tx) Written() int64 { return tx.written }

// GrowthBound is the most by which committing can lengthen the file. A touched block
// dirties a path of pages, and a leaf and its sibling that hold a few blocks each.
func (tx *Tx) GrowthBound() int64 {
	const path, blocksInLeaves, freeListShare = 16 << 12, 8, 256
	return 2*tx.written + (tx.touched+1)*(path+blocksInLeaves*int64(tx.header.largest)) + tx.bolt.Size()/freeListShare
}

// Spaces returns the names of the spaces that start with prefix.
func (tx *Tx) Spaces(prefix string) (names []string) {
	tx.guard(func() {
		c := tx.bolt.Cursor()
		var previous []byte
		for name, _ := c.Seek([]byte(prefix)); name != nil && bytes.HasPrefix(name, []byte(prefix)); name, _ = c.Next() {
			if len(name) > bbolt.MaxKeySize || bytes.Compare(previous, name) >= 0 {
				tx.Damaged("its list of tables is out of order")
				return
			}
			if previous = name; string(name) != headerBucket {
				names = append(names, string(name))
			}
		}
	})
	return names
}

// Drop deletes the spaces that start with prefix. Their readers must not be used again.
func (tx *Tx) Drop(prefix string) {
	for _, name := range tx.Spaces(prefix) {
		tx.guard(func() { tx.Fail(tx.bolt.DeleteBucket([]byte(name))) })
		tx.header.names ^= checksum(name)
		tx.touched++
	}
}
