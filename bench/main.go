package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"runtime/pprof"
	"slices"
	"time"

	"github.com/gstore-db/gstore/bench/internal/report"
	"github.com/gstore-db/gstore/bench/internal/suite"
)

func main() {
	log.SetFlags(log.Ltime)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	// Not every peer can be interrupted, so a second signal ends the process.
	context.AfterFunc(ctx, stop)
	o, err := parseOptions(os.Args[1:])
	if err == nil {
		err = run(ctx, o, os.Stdout)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, o *options, out io.Writer) error {
	mode, scale, timer := o.mode()
	work, err := filepath.Abs(o.work)
	if err != nil {
		return err
	}
	s := &suite.Suite{Scale: scale, Dir: work, Shared: filepath.Join(o.checkout, "..", "shared", "data"), Reload: o.reload, Logf: log.Printf}
	cases, err := s.Cases()
	if err != nil {
		return err
	}
	if err := errors.Join(o.checkRows(cases), os.MkdirAll(work, 0o755)); err != nil {
		return err
	}
	stem := filepath.Join(work, mode)
	results, err := report.Load(stem+".json", cases)
	if err != nil {
		return err
	}
	results.Machine, results.Versions = describeMachine(), describeVersions()
	results.Graphs = report.Count(scale.Edges)
	if o.cpuProfile != "" {
		file, err := os.Create(o.cpuProfile)
		if err != nil {
			return err
		}
		defer file.Close()
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}

	r := runner{options: o, timer: timer, out: out, began: time.Now()}
	var failures error
	shown := *results
	shown.Entries = nil
	for i, c := range cases {
		if !o.selects(c) || ctx.Err() != nil {
			continue
		}
		failures = errors.Join(failures, r.runCase(ctx, c, results.Entries[i].Measurements))
		if shown.Entries = append(shown.Entries, results.Entries[i]); r.measures() {
			failures = errors.Join(failures, results.Save(stem+".json"))
		}
	}
	if failures = errors.Join(failures, ctx.Err()); !r.measures() {
		return failures
	}
	if o.rows == nil || slices.Contains(o.rows, "none") {
		shown = *results
	}
	fmt.Fprint(out, shown.Markdown())
	log.Printf("took %s; all results are in %s.json, .md and .svg", time.Since(r.began).Round(time.Second), stem)
	failures = errors.Join(failures, os.WriteFile(stem+".md", []byte(results.Markdown()), 0o644), os.WriteFile(stem+".svg", []byte(results.Chart()), 0o644))
	if failures != nil || !o.docs {
		return failures
	}
	if err := agreeAll(cases, results); err != nil {
		return err
	}
	return results.WriteDocs(filepath.Join(o.checkout, "docs"))
}
