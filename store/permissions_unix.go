//go:build unix

package store

import (
	"os"
	"syscall"
)

// copyPermissions gives a file the owner, group and permissions of the one that it replaces.
func copyPermissions(info os.FileInfo, to *os.File) error {
	if owner, ok := info.Sys().(*syscall.Stat_t); ok && to.Chown(int(owner.Uid), int(owner.Gid)) != nil {
		// Only root may give a file away, but a member may keep its group.
		_ = to.Chown(-1, int(owner.Gid))
	}
	return to.Chmod(info.Mode().Perm())
}
