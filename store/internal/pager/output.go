package pager

import (
	"os"

	"github.com/gstore-db/gstore/internal/disk"
	"github.com/gstore-db/gstore/store/internal/page"
)

// output gathers pages that follow each other into one write.
type output struct {
	file   *os.File
	first  uint64 // the page at which buffer belongs
	buffer []byte
}

const mostBuffered = 256 << 10

// next returns zeroed memory for an extent, which must be filled before the next call.
func (o *output) next(e page.Extent) ([]byte, error) {
	size := int(e.Pages) * page.Size
	if e.First != o.first+uint64(len(o.buffer)/page.Size) || len(o.buffer)+size > mostBuffered {
		if err := o.write(); err != nil {
			return nil, err
		}
		o.first = e.First
	}
	o.buffer = append(o.buffer, make([]byte, size)...)
	return o.buffer[len(o.buffer)-size:], nil
}

func (o *output) write() error {
	data := o.buffer
	if o.buffer = data[:0]; len(data) == 0 {
		return nil
	}
	return disk.WriteAt(o.file, data, int64(o.first)*page.Size)
}

// reset drops what has not been written, and a buffer that a large value has stretched.
func (o *output) reset() {
	if o.buffer = o.buffer[:0]; cap(o.buffer) > 2*mostBuffered {
		o.buffer = nil
	}
}
