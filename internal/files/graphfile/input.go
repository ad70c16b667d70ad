package graphfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gstore-db/gstore/internal/files/graphfile/textin"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// headBytes is how much of a file is looked at to find its format and its header.
const headBytes = 1 << 20

// input is an open source.
type input struct {
	*Source
	report  *Report
	file    *ingest.File
	opened  *os.File
	raw     *watchedReader
	plain   *textin.Plain
	decoder *textin.Decoder
	text    *textin.Text
}

// open returns the source with its compression undone. The result must be closed.
func (r *reader) open(source *Source) (*input, error) {
	in := &input{Source: source, report: r.newReport(source), file: &ingest.File{Name: source.Name}}
	in.raw = r.watch(source.Reader, source.Name, 0)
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
	if in.plain, err = textin.Decompress(in.raw); err != nil {
		in.close()
		return nil, in.locate(err)
	}
	in.report.Compression = in.plain.Compression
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

// startText decodes the input, and returns its head and whether that is all of it.
func (in *input) startText(encoding string) (head string, whole bool, err error) {
	if in.decoder, err = textin.Decode(in.plain.Reader, encoding); err != nil {
		return "", false, err
	}
	in.text = textin.NewText(in.decoder, 1)
	return in.text.Head(headBytes)
}

func (in *input) close() {
	if in.decoder != nil {
		in.report.Encoding = in.decoder.Encoding
		if in.decoder.Guessed {
			in.report.note("it is not UTF-8, and was read as Windows-1252; if its accents are wrong, name another encoding with --encoding")
		}
	}
	if in.plain != nil {
		in.plain.Close()
	}
	if in.opened != nil {
		_ = in.opened.Close() // it was only read
	}
}

// errorAt returns an error about a line that ends the reading.
func (in *input) errorAt(line int64, cause error) error {
	return in.file.ErrorAt(ingest.Origin{Line: line}, "", cause)
}

// placedError is an error that needs no file name put before it.
type placedError struct{ error }

func (e placedError) Unwrap() error { return e.error }

// locate puts the file's name before an error that lacks it.
func (in *input) locate(err error) error {
	var row *ingest.RowError
	switch {
	case err == nil, errors.As(err, &row), errors.As(err, new(placedError)), errors.Is(err, context.Canceled):
		return err
	case errors.Is(err, textin.ErrLongRow):
		return in.errorAt(in.text.Line, err)
	}
	return placedError{fmt.Errorf("%s: %w", safetext.Terminal(in.Name), err)}
}

// watchedReader reports progress, and stops when its context ends.
type watchedReader struct {
	r           io.Reader
	ctx         context.Context
	progress    schema.ProgressFunc
	stage       string
	done, total int64
}

func (r *reader) watch(raw io.Reader, name string, size int64) *watchedReader {
	stage := "reading " + safetext.Terminal(filepath.Base(name))
	return &watchedReader{r: raw, ctx: r.ctx, progress: r.options.Progress, stage: stage, total: size}
}

func (w *watchedReader) Read(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := w.r.Read(p)
	w.done += int64(n)
	w.progress.Report(w.stage, w.done, w.total)
	return n, err
}
