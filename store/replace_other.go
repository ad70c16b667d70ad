//go:build !unix || aix || android || solaris

package store

import (
	"errors"
	"os"
	"runtime"
)

// tryExclusiveLock is content with the shared lock on Windows, where the rename fails if
// another process has the file open.
func tryExclusiveLock(*os.File) (bool, error) {
	if runtime.GOOS != "windows" {
		return false, errors.New("a file cannot be replaced safely on this system; make a backup, and use that")
	}
	return true, nil
}

// copyAccess leaves the file with what it inherits from its folder.
func copyAccess(_, _ *os.File) error { return nil }
