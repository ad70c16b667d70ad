package input

import (
	"context"
	"io"
	"path/filepath"

	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// progressReader reports progress, and stops when its context ends.
type progressReader struct {
	r           io.Reader
	ctx         context.Context
	progress    schema.ProgressFunc
	stage       string
	done, total int64
}

func (q *queue) watch(raw io.Reader, name string, size int64) *progressReader {
	return &progressReader{r: raw, ctx: q.ctx, progress: q.options.Progress, stage: stageOf("reading", name), total: size}
}

func stageOf(activity, name string) string {
	return activity + " " + safetext.Terminal(filepath.Base(name))
}

// SetActivity names what is done with the input, in place of "reading", in reports of progress.
func (in *Stream) SetActivity(activity string) { in.raw.stage = stageOf(activity, in.Name) }

// ReportProgress is for a reader that does not go through the input from its start to its end.
func (in *Stream) ReportProgress(done, total int64) {
	in.Options.Progress.Report(in.raw.stage, done, total)
}

func (w *progressReader) Read(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := w.r.Read(p)
	w.done += int64(n)
	w.progress.Report(w.stage, w.done, w.total)
	return n, err
}
