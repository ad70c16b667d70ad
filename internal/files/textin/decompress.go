package textin

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/gstore-db/gstore/schema"
)

const maxZstdWindow = 128 << 20

// expansionLimits tell a bomb from a graph file, which seldom shrinks more than
// 50-fold. The more input has given, the less it may expand.
var expansionLimits = [...]struct{ after, factor int64 }{{32 << 20, 250}, {128 << 20, 100}}

// Decompressed is input with its compression undone.
type Decompressed struct {
	*bufio.Reader
	Compression string // "gzip", "zstd" or empty
	zstd        *zstd.Decoder
}

// Decompress finds from its first bytes how r is compressed. The result must be closed.
func Decompress(r io.Reader) (*Decompressed, error) {
	packed := &countingReader{r: r}
	p := &Decompressed{Reader: bufio.NewReader(packed)}
	if _, err := p.Peek(4); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	var unpacked io.Reader
	var err error
	switch {
	case p.StartsWith("\x1f\x8b"):
		p.Compression = "gzip"
		unpacked, err = gzip.NewReader(p.Reader)
	case p.StartsWith("\x28\xb5\x2f\xfd"), p.StartsWith("\x50\x2a\x4d\x18"):
		p.Compression = "zstd"
		p.zstd, err = zstd.NewReader(p.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
		unpacked = p.zstd
	default:
		return p, nil
	}
	if err != nil {
		return nil, damaged(p.Compression, err)
	}
	p.Reader = bufio.NewReader(&expansionLimiter{countingReader{r: unpacked}, packed, p.Compression})
	return p, nil
}

// StartsWith reports whether the unread bytes start with magic.
func (p *Decompressed) StartsWith(magic string) bool {
	head, _ := p.Peek(len(magic)) // a failure shows again at the next read
	return bytes.HasPrefix(head, []byte(magic))
}

// Close frees the decompressor.
func (p *Decompressed) Close() {
	if p.zstd != nil {
		p.zstd.Close()
	}
}

// damaged does not wrap err, which may be an [io.EOF] that would pass for a clean end.
func damaged(compression string, err error) error {
	return fmt.Errorf("the %s data is damaged or cut short: %s", compression, err.Error())
}

// countingReader counts bytes, and repeats its first error so that a peek cannot swallow it.
type countingReader struct {
	r     io.Reader
	bytes int64
	err   error
}

func (m *countingReader) Read(p []byte) (n int, err error) {
	if m.err == nil {
		n, m.err = m.r.Read(p)
		m.bytes += int64(n)
	}
	return n, m.err
}

type expansionLimiter struct {
	unpacked    countingReader
	packed      *countingReader
	compression string
}

func (e *expansionLimiter) Read(p []byte) (int, error) {
	for _, limit := range expansionLimits {
		if e.unpacked.bytes > max(limit.after, limit.factor*e.packed.bytes) {
			return 0, fmt.Errorf("%w: the %s data expands more than %d-fold, like a decompression bomb; if you trust it, decompress it first",
				schema.ErrLimit, e.compression, limit.factor)
		}
	}
	n, err := e.unpacked.Read(p)
	switch {
	case err == nil || errors.Is(err, io.EOF):
		return n, err
	case e.packed.err != nil && !errors.Is(e.packed.err, io.EOF):
		return n, e.packed.err
	}
	return n, damaged(e.compression, err)
}
