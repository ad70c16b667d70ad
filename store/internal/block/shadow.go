package block

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/store/internal/page"
)

// A Shadow is the next version of some spaces. It is stored beside them under other names, so it
// can be written in many commits that no reader sees, and then take their place in one.
type Shadow struct {
	prefix  string          // of all its buckets
	covered map[string]bool // names of spaces, and prefixes of names that end in a slash
}

// NewShadow returns a shadow that covers nothing. No other space may start with prefix.
func NewShadow(prefix string) *Shadow { return &Shadow{prefix: prefix, covered: map[string]bool{}} }

// Cover redirects a space, or with a final slash all that start so. Unless they have been
// copied, they are empty from then on. Their readers must not be used again.
func (s *Shadow) Cover(name string) { s.covered[name] = true }

func (s *Shadow) covers(name string) bool {
	for i := range len(name) {
		if name[i] == '/' && s.covered[name[:i+1]] {
			return true
		}
	}
	return s.covered[name]
}

// bucketName ends in four bytes that give it the CRC of name. A block's checksum starts from
// that CRC, so it holds under both names, and no block is rewritten when the name changes.
func (s *Shadow) bucketName(name string) string {
	state := ^checksum(name)
	for range 32 { // run the CRC backwards over four bytes
		if state>>31 == 1 {
			state = (state^crc32.Castagnoli)<<1 | 1
		} else {
			state <<= 1
		}
	}
	start := s.prefix + name
	return string(binary.LittleEndian.AppendUint32([]byte(start), state^^checksum(start)))
}

func (s *Shadow) spaceName(bucket string) string {
	return bucket[len(s.prefix) : len(bucket)-crc32.Size]
}

// Redirect makes a writable transaction read the shadow of each space that has one, and refuse
// to write any other. A nil shadow ends that.
func (tx *Tx) Redirect(shadow *Shadow) { tx.shadow = shadow }

// bucketName returns where the transaction finds a space.
func (tx *Tx) bucketName(name string) string {
	if tx.writer != nil && tx.shadow != nil && tx.shadow.covers(name) {
		return tx.shadow.bucketName(name)
	}
	return name
}

// mayWrite keeps a commit that nobody should see from changing what everybody sees.
func (tx *Tx) mayWrite(b *page.Bucket) bool {
	if tx.shadow != nil && !strings.HasPrefix(b.Name, tx.shadow.prefix) {
		tx.Fail(fmt.Errorf("internal error, please report it: %q is written, and has no shadow", b.Name))
		return false
	}
	return true
}

// CopyToShadow copies the blocks of a space that is not covered yet, from a key on, until the
// transaction has written limit bytes. It returns the key to go on from, or nil at the end.
func (tx *Tx) CopyToShadow(name string, from []byte, limit int64) (next []byte) {
	source, target := space{tx: tx, name: name}, space{tx: tx, name: tx.shadow.bucketName(name)}
	for b := source.find(from); tx.Err() == nil; b = source.next(b) {
		if target.add(b.clone()); b.isLast() {
			break
		}
		if tx.written >= limit {
			return bytes.Clone(b.after())
		}
	}
	return nil
}

// Publish puts the shadow in the place of the spaces that it covers, and ends the redirection.
// All of the shadow must have been committed, and the transaction must have written nothing.
func (tx *Tx) Publish() {
	shadow := tx.shadow
	tx.Redirect(nil)
	replaced := map[string]bool{}
	for _, name := range tx.Spaces("") {
		if shadow.covers(name) {
			replaced[name] = true
		}
	}
	for _, bucket := range tx.Spaces(shadow.prefix) {
		name := shadow.spaceName(bucket)
		delete(replaced, name)
		tx.rename(bucket, name)
	}
	for _, name := range slices.Sorted(maps.Keys(replaced)) {
		tx.drop(name)
	}
}

// rename moves the pages of an unchanged bucket to a space, whose own are dropped.
func (tx *Tx) rename(bucket, name string) {
	source, target := space{tx: tx, name: bucket}, space{tx: tx, name: name}
	if source.open() && target.open() {
		tx.change(target.bucket, func() error { return target.bucket.Replace(source.bucket) })
		tx.header.names ^= checksum(bucket)
	}
}
