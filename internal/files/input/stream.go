package input

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/spool"
	"github.com/gstore-db/gstore/internal/files/textin"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// HeadBytes is how much of a file is looked at to find its format and its header.
const HeadBytes = 1 << 20

// Stream is an open source: what the reader of a format reads, and where it puts what it finds.
type Stream struct {
	*Source
	Options *Options
	Report  *Report
	File    *ingest.File // for its batches; a reader that knows the columns replaces it
	Text    *textin.Text // nil before StartText

	queue        *queue
	opened       *os.File
	raw          *progressReader
	decompressed *textin.Decompressed
	decoder      *textin.Decoder
}

// open returns the source with its compression undone. The result must be closed.
func (q *queue) open(source *Source) (*Stream, error) {
	in := &Stream{Source: source, Options: q.options, queue: q, Report: q.newReport(source), File: &ingest.File{Name: source.Name}}
	in.raw = q.watch(source.Reader, source.Name, 0)
	var err error
	if source.Reader == nil {
		if in.raw.total, err = fileSize(source.Name); err != nil {
			return nil, err
		}
		if in.opened, err = os.Open(source.Name); err != nil {
			return nil, err
		}
		in.raw.r = in.opened
	}
	if in.decompressed, err = textin.Decompress(in.raw); err != nil {
		in.close()
		return nil, in.Locate(err)
	}
	in.Report.Compression = in.decompressed.Compression
	return in, nil
}

// fileSize returns the size of the file at path, which is 0 for a pipe.
func fileSize(path string) (int64, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return 0, fmt.Errorf("%s: file %w; check the path", safetext.Terminal(path), schema.ErrNotFound)
	case err != nil:
		return 0, err
	case info.IsDir():
		return 0, fmt.Errorf("%s is a folder: name the files in it", safetext.Terminal(path))
	}
	return info.Size(), nil
}

// StartText decodes the input, and returns its head and whether that is all of it.
func (in *Stream) StartText() (head string, whole bool, err error) {
	if in.decoder, err = textin.Decode(in.decompressed.Reader, in.Options.Encoding); err != nil {
		return "", false, err
	}
	in.Text = textin.NewText(in.decoder, 1)
	return in.Text.Head(HeadBytes)
}

// Context returns the context of the import.
func (in *Stream) Context() context.Context { return in.queue.ctx }

// StartsWith reports whether the input starts with magic, once it is decompressed.
func (in *Stream) StartsWith(magic string) bool { return in.decompressed.StartsWith(magic) }

// WithRandomAccess calls read with all the bytes of the input, which it first copies if they are no plain file.
func (in *Stream) WithRandomAccess(read func(file io.ReaderAt, size int64) error) error {
	if in.raw.total > 0 && in.decompressed.Compression == "" {
		return read(in.opened, in.raw.total)
	}
	copied := spool.New(in.Options.TempDir)
	defer copied.Close()
	if _, err := io.Copy(copied, in.decompressed); err != nil {
		return err
	}
	return read(copied, copied.Size())
}

// Replay makes the input's text a copy of itself, of the given size, that starts at a line.
func (in *Stream) Replay(copied io.Reader, size, line int64) {
	in.Text = textin.NewText(in.queue.watch(copied, in.Name, size), line)
}

// EachContinuation opens each source that continues this one in turn, and calls read for it.
func (in *Stream) EachContinuation(read func(part *Stream) error) (err error) {
	for q := in.queue; err == nil && len(q.waiting) > 0 && q.waiting[0].Continues && q.waiting[0].Graph == nil; {
		var part *Stream
		if part, err = q.open(q.take()); err != nil {
			return locatedError{err}
		}
		err = part.Locate(read(part))
		part.close()
	}
	return err
}

// Yield passes on a batch. Its error must be returned as it is.
func (in *Stream) Yield(batch *ingest.Batch) error { return in.queue.yield(batch) }

// YieldIfFull passes on a batch that is filled one record at a time, and empties it.
func (in *Stream) YieldIfFull(batch *ingest.Batch) error { return in.queue.yieldIfFull(batch) }

// SawColumn records a name that the options may use.
func (in *Stream) SawColumn(name string) { in.queue.columns[FoldName(name)] = true }

func (in *Stream) close() {
	if in.decoder != nil {
		in.Report.Encoding = in.decoder.Encoding
		if in.decoder.Guessed {
			in.Report.Note("it is not UTF-8, and was read as Windows-1252; if its accents are wrong, name another encoding with --encoding")
		}
	}
	if in.decompressed != nil {
		in.decompressed.Close()
	}
	if in.opened != nil {
		_ = in.opened.Close() // it was only read
	}
}

// ErrorAt returns an error about a line that ends the reading.
func (in *Stream) ErrorAt(line int64, cause error) error {
	return in.File.ErrorAt(ingest.Origin{Line: line}, "", cause)
}

// locatedError is an error that needs no file name put before it.
type locatedError struct{ error }

func (e locatedError) Unwrap() error { return e.error }

// IsLocated reports whether an error came from [Stream.Yield], or names its file in another way.
func IsLocated(err error) bool { return errors.As(err, new(locatedError)) }

// Locate puts the file's name before an error that lacks it.
func (in *Stream) Locate(err error) error {
	var row *ingest.RowError
	switch {
	case err == nil, errors.As(err, &row), IsLocated(err), errors.Is(err, context.Canceled):
		return err
	case errors.Is(err, textin.ErrLongRow):
		return in.ErrorAt(in.Text.Line, err)
	}
	return locatedError{fmt.Errorf("%s: %w", safetext.Terminal(in.Name), err)}
}
