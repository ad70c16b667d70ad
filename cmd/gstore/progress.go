package main

import (
	"io"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/safetext"
)

// progressBar shows the stage of long work on standard error, if that is a terminal. Pass
// gstore.OnProgress(bar.report) to the work, and clear the bar before printing anything.
type progressBar struct {
	out io.Writer // nil if there is no terminal

	mu    sync.Mutex
	began time.Time
	shown gstore.Progress
	bar   *progressbar.ProgressBar
}

// progressDelay keeps quick work from flickering.
const progressDelay = 200 * time.Millisecond

func newProgressBar(cmd *cobra.Command) *progressBar {
	p := &progressBar{began: time.Now()}
	if isTerminal(cmd.ErrOrStderr()) {
		p.out = cmd.ErrOrStderr()
	}
	return p
}

// withProgress runs work under a bar, which is gone when it returns.
func withProgress[T any](cmd *cobra.Command, work func(gstore.OnProgress) (T, error)) (T, error) {
	bar := newProgressBar(cmd)
	defer bar.clear()
	return work(bar.report)
}

func (p *progressBar) report(progress gstore.Progress) {
	if p.out == nil || time.Since(p.began) < progressDelay {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar == nil || progress.Stage != p.shown.Stage || progress.Total != p.shown.Total {
		p.erase()
		total := progress.Total
		if total <= 0 {
			total = -1 // a spinner
		}
		p.shown, p.bar = progress, progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription(safetext.Terminal(progress.Stage)),
			progressbar.OptionSetWidth(20), progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(false),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	_ = p.bar.Set64(progress.Done) // a bar that cannot be drawn is no reason to stop
}

// clear takes the bar off the screen, until the next report.
func (p *progressBar) clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.erase()
}

func (p *progressBar) erase() {
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}
