//go:build !unix

package store

import "os"

// copyAccess leaves the file with what it inherits from its folder.
func copyAccess(os.FileInfo, *os.File) error { return nil }
