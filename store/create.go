package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gstore-db/gstore/internal/disk"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/pager"
)

// Create makes an empty database. It never replaces a file.
func Create(path string) error { return create(path, func(*DB) error { return nil }) }

func create(path string, fill func(*DB) error) error {
	return publishNew(path, func(temporary string) error { return format(temporary, fill) })
}

// format makes an empty file a database, and then is [fillFile].
func format(empty string, fill func(*DB) error) error {
	if err := pager.Format(empty, block.Format); err != nil {
		return err
	}
	return fillFile(empty, fill)
}

// fillFile lets fill write to a database that has yet to get its name, with no flush at each commit.
func fillFile(temporary string, fill func(*DB) error) error {
	db, err := open(context.Background(), temporary, pager.Options{NoSync: true})
	if err != nil {
		return err
	}
	defer db.Close()
	if err := fill(db); err != nil {
		return err
	}
	return db.Close()
}

// publishNew has write fill an empty temporary file, and gives that the name path
// once it is whole and on disk. So path never names a half-made file.
func publishNew(path string, write func(temporary string) error) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("create %s: %w", path, schema.ErrExists)
	}
	file, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".tmp-*")
	if err != nil {
		return fmt.Errorf("create %s: %w", path, errors.Unwrap(err))
	}
	defer os.Remove(file.Name())
	defer file.Close()
	if err := write(file.Name()); err != nil {
		return err
	}
	err = errors.Join(disk.Flush(file), file.Close())
	if err == nil {
		err = renameNew(file.Name(), path)
	}
	if err == nil {
		err = disk.FlushFolder(filepath.Dir(path))
	}
	if err != nil {
		return fmt.Errorf("create %s: %w", path, err)
	}
	return nil
}

// renameNew links, which unlike a rename fails if another process has taken the name.
func renameNew(from, to string) error {
	err := os.Link(from, to)
	if err == nil {
		return os.Remove(from)
	}
	if _, missing := os.Lstat(to); !errors.Is(missing, fs.ErrNotExist) {
		return schema.ErrExists
	}
	return os.Rename(from, to) // the file system has no links
}
