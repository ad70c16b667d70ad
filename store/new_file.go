package store

import (
	"errors"
	"io"
	"os"
)

// WriteNewFile makes any file with the care that a database gets: it has mode 0600,
// appears only once write has succeeded and it is on disk, and never replaces another.
func WriteNewFile(path string, write func(io.Writer) error) error {
	return publishNew(path, func(temporary string) error {
		file, err := os.OpenFile(temporary, os.O_WRONLY, fileMode)
		if err != nil {
			return err
		}
		if err := write(file); err != nil {
			return errors.Join(err, file.Close())
		}
		return file.Close()
	})
}
