//go:build !linux

package pagecache

import "errors"

// Drop works on Linux only.
func Drop(string) error { return errors.ErrUnsupported }
