//go:build unix && !aix && !android && !solaris

package pager

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// lockFile takes the lock that release 1 takes, and does not wait.
func lockFile(file *os.File, exclusive bool) error {
	kind := unix.LOCK_SH
	if exclusive {
		kind = unix.LOCK_EX
	}
	err := unix.Flock(int(file.Fd()), kind|unix.LOCK_NB)
	if errors.Is(err, unix.EWOULDBLOCK) {
		return errLockedElsewhere
	}
	return err
}

func unlockFile(file *os.File) error { return unix.Flock(int(file.Fd()), unix.LOCK_UN) }
