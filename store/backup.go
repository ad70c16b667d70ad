package store

import (
	"context"
	"errors"
	"os"
	"strings"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
)

// Backup writes the snapshot of a read-only transaction to a new file, with no free space in it.
// It verifies every checksum on the way. It never replaces a file, and leaves none if it fails.
func (tx *Tx) Backup(ctx context.Context, path string, progress schema.ProgressFunc) error {
	if tx.snapshot == nil || tx.Writable() {
		return errors.New("a backup needs a read-only transaction that is open, and no fork")
	}
	return publishNew(path, func(temporary string) error { return tx.copyAll(ctx, temporary, progress) })
}

func (tx *Tx) copyAll(ctx context.Context, empty string, progress schema.ProgressFunc) error {
	// A copy would hide a tree that leads to an outdated page.
	if err := tx.auditPages(ctx); err != nil {
		return err
	}
	return tx.copySpaces(ctx, empty, tx.blocks.Spaces(""), progress)
}

// copySpaces makes an empty file a database with these spaces.
func (tx *Tx) copySpaces(ctx context.Context, empty string, names []string, progress schema.ProgressFunc) error {
	c := copier{ctx: ctx, progress: progress, version: tx.Format()}
	err := format(empty, func(target *DB) error {
		c.target = target
		defer c.abandon()
		return tx.Guard(func() error {
			for _, name := range names {
				switch {
				case c.err != nil:
				case strings.HasPrefix(name, rowsRoot): // only its owner knows its kind
					tx.blocks.CopyBlocks(name, c.sink)
				case isAdjacency(name):
					tx.blocks.CopyLists(name, c.sink)
				default:
					tx.blocks.CopyTable(name, c.sink)
				}
			}
			return c.finish()
		})
	})
	if err != nil {
		return err
	}
	return os.Truncate(empty, c.size) // on Windows a file grows ahead of need
}

func isAdjacency(space string) bool {
	return strings.HasSuffix(space, "/out") || strings.HasSuffix(space, "/in")
}

// copier commits a copy in parts, since a transaction holds its writes in memory.
type copier struct {
	ctx      context.Context
	progress schema.ProgressFunc
	target   *DB
	version  int // of the format
	tx       *Tx
	blocks   int // in tx
	copied   int64
	size     int64
	err      error
}

func (c *copier) sink() *block.Tx {
	const mostBlocks = 4096
	if c.tx != nil && (c.blocks == mostBlocks || c.tx.blocks.Written() > maxCommitBytes) {
		c.commit()
	}
	if c.tx == nil && c.err == nil {
		c.progress.Report("copying bytes", c.copied, 0)
		if c.err = context.Cause(c.ctx); c.err == nil {
			c.tx, c.err = c.target.Begin(true)
		}
	}
	if c.err != nil {
		return nil
	}
	c.blocks++
	c.tx.blocks.RaiseVersion(c.version)
	return c.tx.blocks
}

func (c *copier) commit() {
	c.copied += c.tx.blocks.Written()
	c.err, c.tx, c.blocks = c.tx.Commit(), nil, 0
}

func (c *copier) finish() error {
	if c.tx != nil {
		c.commit()
	}
	return errors.Join(c.err, c.target.View(func(tx *Tx) error {
		c.size = tx.Size()
		return nil
	}))
}

func (c *copier) abandon() {
	if c.tx != nil {
		c.tx.Rollback()
	}
}
