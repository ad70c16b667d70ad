package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
)

// queryFlags says how statements are run and their results printed.
type queryFlags struct {
	params     gstore.Params
	format     *string
	via        func() gstore.Via
	stats, raw bool
	maxReads   int64
	maxWork    int64
	maxQuote   int64
	maxMemory  int64 // negative until it is given
	timeout    durationValue
}

func addQueryFlags(cmd *cobra.Command, stats bool) *queryFlags {
	f := &queryFlags{params: paramFlag(cmd), format: formatFlag(cmd, "table", "csv", "json", "dot"), via: viaFlag(cmd), maxMemory: -1}
	set := cmd.Flags()
	set.BoolVar(&f.stats, "stats", stats, "say how each statement was answered, in what time and with how many reads")
	set.BoolVar(&f.raw, "raw", false, "write CSV text exactly, even where a spreadsheet would run it as a formula")
	set.Var(&quantityValue{&f.maxReads, "", 1000}, "max-reads", "stop a statement that reads more than `N` nodes, edges and view entries")
	set.Var(&quantityValue{&f.maxWork, "", 1000}, "max-work", "stop a statement whose reads, rows and items pass `N` together")
	set.Var(&quantityValue{&f.maxQuote, "", 1000}, "max-quote", "refuse, before it runs, a statement whose work might pass `N`")
	set.Var(&quantityValue{&f.maxMemory, "1GiB", 1 << 10}, "max-memory", "stop a statement that keeps more than `SIZE`; 0 is no limit. Unless it is given, writes and results may take half the machine's memory")
	set.Var(&f.timeout, "timeout", "stop a statement after a time such as 500ms, 10s or 2m")
	return f
}

func (f *queryFlags) options() []gstore.QueryOption {
	options := []gstore.QueryOption{f.params, f.via(), gstore.MaxReads(f.maxReads), gstore.MaxWork(f.maxWork), gstore.MaxQuote(f.maxQuote), gstore.Timeout(f.timeout)}
	if f.maxMemory >= 0 {
		options = append(options, gstore.MaxMemory(f.maxMemory))
	}
	return options
}

// viaFlag adds --via, and returns a function that reads it.
func viaFlag(cmd *cobra.Command) func() gstore.Via {
	name := choiceFlag(cmd, "via", "the way to answer; views and bounded refuse if they cannot serve", "auto", "graph", "views", "bounded")
	return func() gstore.Via {
		return map[string]gstore.Via{"auto": gstore.ViaAuto, "graph": gstore.ViaGraph, "views": gstore.ViaViews, "bounded": gstore.ViaBounded}[*name]
	}
}

// durationValue is a flag that takes a duration, or a bare number of seconds.
type durationValue time.Duration

func (l *durationValue) Type() string { return "D" }

func (l *durationValue) String() string {
	if *l == 0 {
		return ""
	}
	return time.Duration(*l).String()
}

func (l *durationValue) Set(text string) error {
	d, err := time.ParseDuration(text)
	if err != nil {
		d, err = time.ParseDuration(text + "s")
	}
	if err != nil || d < 0 {
		return errors.New("write a time such as 500ms, 10s or 2m")
	}
	*l = durationValue(d)
	return nil
}
