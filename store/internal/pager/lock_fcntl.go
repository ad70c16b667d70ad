//go:build aix || android || solaris

package pager

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// lockFile takes the lock that release 1 takes, and does not wait.
func lockFile(file *os.File, exclusive bool) error {
	lock := unix.Flock_t{Type: unix.F_RDLCK}
	if exclusive {
		lock.Type = unix.F_WRLCK
	}
	err := unix.FcntlFlock(file.Fd(), unix.F_SETLK, &lock)
	if errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EACCES) {
		return errLockedElsewhere
	}
	return err
}

func unlockFile(file *os.File) error {
	return unix.FcntlFlock(file.Fd(), unix.F_SETLK, &unix.Flock_t{Type: unix.F_UNLCK})
}
