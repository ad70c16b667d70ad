package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
)

// statementRunner runs statements and prints their results. It has the file open read-only until
// one of them writes.
type statementRunner struct {
	cmd   *cobra.Command
	flags *queryFlags
	path  string

	db       *gstore.DB // nil while the file is closed
	session  *gstore.Session
	writable bool
	printed  bool // a result stands above the next one
}

func (r *statementRunner) open(writable bool) error {
	if r.db != nil && (r.writable || !writable) {
		return nil
	}
	if err := r.close(); err != nil {
		return err
	}
	db, err := openDatabase(r.path, writable)
	if err == nil {
		r.db, r.session, r.writable = db, db.Session(), writable
	}
	return err
}

// close lets go of the file. An open transaction is rolled back, which is an error.
func (r *statementRunner) close() error {
	if r.db == nil {
		return nil
	}
	db := r.db
	r.db = nil
	return cmp.Or(r.session.Close(), db.Close())
}

func (r *statementRunner) inTransaction() bool { return r.db != nil && r.session.InTransaction() }

func (r *statementRunner) runScript(ctx context.Context, script io.Reader) error {
	for statement, err := range gstore.ParseScript(script) {
		if err != nil {
			return err
		}
		if err := r.run(ctx, statement); err != nil {
			return err
		}
	}
	return nil
}

func (r *statementRunner) run(ctx context.Context, statement *gstore.Statement) error {
	if err := r.open(statement.Writes()); err != nil {
		return err
	}
	printing := ctx
	if timeout := time.Duration(r.flags.timeout); timeout > 0 && !statement.Writes() { // a write stands, however late its rows are
		var cancel context.CancelFunc
		printing, cancel = context.WithTimeoutCause(ctx, timeout,
			fmt.Errorf("%w: the statement passed its timeout of %v while its rows were printed: %w", gstore.ErrRefused, timeout, context.DeadlineExceeded))
		defer cancel()
	}
	rows, err := withProgress(r.cmd, func(progress gstore.OnProgress) (*gstore.Rows, error) {
		return r.session.Run(ctx, statement, append(r.flags.options(), progress)...)
	})
	if err != nil {
		return err
	}
	defer rows.Close()
	warnings := rows.Warnings()
	printWarnings(r.cmd, warnings)
	defer func() { printWarnings(r.cmd, rows.Warnings()[len(warnings):]) }()
	result := &countedRows{Rows: rows}
	if err := r.print(printing, result); err != nil {
		return err
	}
	if r.flags.stats && *r.flags.format != "json" {
		for _, line := range render.Stats(len(rows.Columns()), result.count, rows.Stats()) {
			notef(r.cmd, "%s", line)
		}
	}
	return nil
}

func (r *statementRunner) print(ctx context.Context, rows render.Rows) error {
	out, format, style := r.cmd.OutOrStdout(), *r.flags.format, outputStyle(r.cmd)
	style.Raw = r.flags.raw
	if format == "json" {
		return render.WriteJSON(ctx, out, rows)
	}
	if len(rows.Columns()) > 0 {
		if r.printed {
			fmt.Fprintln(out)
		}
		r.printed = true
		var err error
		switch format {
		case "table":
			err = render.WriteTable(ctx, out, rows, style)
		case "csv":
			err = render.WriteCSV(ctx, out, rows, style)
		default:
			if err = render.WriteDOT(ctx, out, rows, r.flags.maxMemory); errors.Is(err, render.ErrNothingToDraw) {
				err = usageError{err}
			}
		}
		if err != nil {
			return err
		}
	}
	// Among rows that a program will read, this line has no place.
	if changes := render.Changes(rows.Stats().Changes); changes != "" && format == "table" {
		return printLines(r.cmd, changes)
	} else if changes != "" {
		notef(r.cmd, "%s", changes)
	}
	return nil
}

type countedRows struct {
	*gstore.Rows
	count int64
}

func (r *countedRows) Next() bool {
	more := r.Rows.Next()
	if more {
		r.count++
	}
	return more
}
