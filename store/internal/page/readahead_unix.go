//go:build unix

package page

import "golang.org/x/sys/unix"

// readAhead asks the system for the pages that a scan will come to next. It has been told to
// expect random access, under which a cold scan would wait for the disk at every page.
func (f *File) readAhead(id uint64) {
	const step, window = 128, 512 // in pages
	if id%step == 0 {
		ahead := f.from(id)
		_ = unix.Madvise(ahead[:min(len(ahead), window*Size)], unix.MADV_WILLNEED) // it is only advice
	}
}
