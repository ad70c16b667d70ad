//go:build unix

package page

import "golang.org/x/sys/unix"

// readAhead asks the system for the pages that a scan will come to next. bbolt has told it to
// expect random access, under which a cold scan would wait for the disk at every page.
func (f *File) readAhead(id uint64) {
	const step, window = 128, 512 // in pages
	if id%step == 0 {
		_ = unix.Madvise(f.data[id*Size:min(id+window, f.pages())*Size], unix.MADV_WILLNEED) // it is only advice
	}
}
