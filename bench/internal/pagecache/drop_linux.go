package pagecache

import (
	"errors"
	"fmt"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Drop evicts a file that nobody has mapped. The call is only advice, so it then checks that the pages have gone.
func Drop(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := errors.Join(file.Sync(), unix.Fadvise(int(file.Fd()), 0, 0, unix.FADV_DONTNEED)); err != nil {
		return fmt.Errorf("dropping %s from the cache: %w", path, err)
	}
	cached, pages, err := resident(file)
	if err == nil && cached > pages/100 {
		err = fmt.Errorf("%d of the %d pages of %s stay in the cache: a cold start needs a work folder on a disk, and no other reader", cached, pages, path)
	}
	return err
}

func resident(file *os.File) (cached, pages int, err error) {
	info, err := file.Stat()
	if err != nil {
		return 0, 0, err
	}
	mapped, err := unix.Mmap(int(file.Fd()), 0, int(info.Size()), unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		return 0, 0, err
	}
	flags := make([]byte, (len(mapped)-1)/os.Getpagesize()+1)
	_, _, errno := unix.Syscall(unix.SYS_MINCORE, uintptr(unsafe.Pointer(&mapped[0])), uintptr(len(mapped)), uintptr(unsafe.Pointer(&flags[0])))
	if errno != 0 {
		err = errno
	}
	for _, flag := range flags {
		cached += int(flag & 1)
	}
	return cached, len(flags), errors.Join(err, unix.Munmap(mapped))
}
