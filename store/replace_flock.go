//go:build unix && !aix && !android && !solaris

package store

import (
	"errors"
	"os"
	"syscall"
)

// tryExclusiveLock upgrades bbolt's shared lock. If it fails, that lock may be gone too.
func tryExclusiveLock(file *os.File) (bool, error) {
	err := syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return false, nil
	}
	return err == nil, err
}

// copyAccess gives a file the owner, group and permissions of the one that it replaces.
func copyAccess(from, to *os.File) error {
	info, err := from.Stat()
	if err != nil {
		return err
	}
	if owner, ok := info.Sys().(*syscall.Stat_t); ok && to.Chown(int(owner.Uid), int(owner.Gid)) != nil {
		// Only root may give a file away, but a member may keep its group.
		_ = to.Chown(-1, int(owner.Gid))
	}
	return to.Chmod(info.Mode().Perm())
}
