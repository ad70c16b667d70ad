package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/disk"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/pager"
)

// Compact replaces the file with a copy that has no free space.
func Compact(ctx context.Context, path string, progress schema.ProgressFunc) error {
	err := replace(ctx, path, pager.Options{}, func(old *Tx, temporary string) error { return old.copyAll(ctx, temporary, progress) })
	if err != nil {
		return fmt.Errorf("compact %s: %w", path, err)
	}
	return nil
}

// Repair replaces the file with a copy of its graph and catalog, which reads neither the free
// list nor the rows of catalog entries. First rebuild must give the copy's entries their rows.
func Repair(ctx context.Context, path string, progress schema.ProgressFunc, rebuild func(*DB) error) error {
	err := replace(ctx, path, pager.Options{Salvage: true}, func(old *Tx, temporary string) error {
		graph := slices.DeleteFunc(old.blocks.Spaces(""), func(name string) bool { return strings.HasPrefix(name, rowsRoot) })
		if err := old.copySpaces(ctx, temporary, graph, progress); err != nil {
			return err
		}
		return fillFile(temporary, func(db *DB) error {
			if err := db.View(func(tx *Tx) error { return tx.CheckGraph(ctx, progress) }); err != nil {
				return err
			}
			return rebuild(db)
		})
	})
	if damage, ok := errors.AsType[*block.DamageError](err); ok && damage.Advice == block.RepairAdvice {
		err = &block.DamageError{Cause: damage.Cause, Advice: "that cannot be rebuilt, so restore a backup"}
	}
	if err != nil {
		return fmt.Errorf("repair %s: %w", path, err)
	}
	return nil
}

// replace has write fill an empty file, and renames that over path. It holds the lock of the
// old file until then, and whoever was waiting for that lock goes on to the new file.
func replace(ctx context.Context, path string, options pager.Options, write func(old *Tx, temporary string) error) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return explainOpenError(err)
	}
	db, err := open(ctx, path, options)
	if err != nil {
		return err
	}
	defer db.Close()
	info, err := db.pager.Stat()
	if err != nil {
		return err
	}
	// The lock makes the name ours, and reusing it clears what a crash has left.
	temporary := path + ".tmp-replacement"
	if err := os.Remove(temporary); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	file, err := os.OpenFile(temporary, os.O_RDWR|os.O_CREATE|os.O_EXCL, fileMode)
	if err != nil {
		return err
	}
	err = db.View(func(old *Tx) error { return old.Guard(func() error { return write(old, temporary) }) })
	if err == nil {
		err = errors.Join(copyPermissions(info, file), disk.Flush(file))
	}
	if err = errors.Join(err, file.Close()); err == nil && runtime.GOOS == "windows" {
		err = db.Close() // it renames nothing over an open file
	}
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(temporary))
	}
	return disk.FlushFolder(filepath.Dir(path))
}
