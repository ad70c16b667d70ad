package pagecache

import (
	"errors"
	"io"
	"os"
)

// Fill reads a file, so that no system is timed on pages that happen to have left the cache.
func Fill(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, file)
	return errors.Join(err, file.Close())
}
