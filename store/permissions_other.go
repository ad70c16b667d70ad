//go:build !unix

package store

import "os"

// copyPermissions leaves the file with what it inherits from its folder.
func copyPermissions(os.FileInfo, *os.File) error { return nil }
