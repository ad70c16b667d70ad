package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gstore-db/gstore/bench/internal/measure"
	"github.com/gstore-db/gstore/bench/internal/suite"
)

var systems = []string{"gstore", "arrays", "kuzu", "duckdb", "sqlite", "vf2"}

const hugeEdges = 100_000_000

type options struct {
	quick, huge, prepare, plans, list, docs bool
	rows, systems, reload                   []string
	work, checkout, cpuProfile              string
}

func parseOptions(args []string) (*options, error) {
	o := &options{systems: systems}
	flags := flag.NewFlagSet("bench", flag.ExitOnError)
	list := func(name string, to *[]string, usage string) {
		flags.Func(name, usage, func(text string) error {
			*to = strings.Split(text, ",")
			return nil
		})
	}
	if cache, err := os.UserCacheDir(); err == nil {
		o.work = filepath.Join(cache, "gstore-bench")
	}
	flags.BoolVar(&o.quick, "quick", false, "use small graphs, and take about a minute")
	flags.BoolVar(&o.huge, "huge", false, "also measure growth at 100M edges")
	list("rows", &o.rows, "run only these `rows`, such as lookup,simulation/cyclic; none only reports stored results")
	list("systems", &o.systems, "run only these `systems`: "+strings.Join(systems, ","))
	list("reload", &o.reload, "build again the databases of these `systems`; csv stands for the generated tables")
	flags.BoolVar(&o.list, "list", false, "list the rows, and run nothing")
	flags.BoolVar(&o.prepare, "prepare", false, "build the graphs and databases, and time nothing")
	flags.BoolVar(&o.plans, "plans", false, "print the plan of each formulation, and time nothing")
	flags.BoolVar(&o.docs, "docs", false, "write the tables to docs/performance.md, and the chart to docs/performance.svg")
	flags.StringVar(&o.work, "work", o.work, "the `folder` that keeps graphs, databases and results")
	flags.StringVar(&o.checkout, "checkout", "..", "the `folder` of gstore's checkout, beside which shared/data is sought")
	flags.StringVar(&o.cpuProfile, "cpuprofile", "", "write a CPU profile to this `file`, with the tags row and system on timed work")
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	switch {
	case flags.NArg() > 0:
		return nil, fmt.Errorf("unexpected argument %q: choose work with -rows", flags.Arg(0))
	case o.work == "":
		return nil, errors.New("this user has no cache folder: name a work folder with -work")
	case o.quick && o.huge:
		return nil, errors.New("-quick and -huge exclude each other")
	}
	return o, errors.Join(checkNames("-systems", o.systems, systems), checkNames("-reload", o.reload, append([]string{"csv"}, systems...)))
}

func checkNames(flag string, names, known []string) error {
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fmt.Errorf("%s: %q is none of %s", flag, name, strings.Join(known, ", "))
		}
	}
	return nil
}

// mode returns the name of the files of results, the scale and the timer.
func (o *options) mode() (string, suite.Scale, measure.Timer) {
	if o.quick {
		return "quick", suite.Scale{Edges: 300_000, Growth: []int64{100_000, 1_000_000}, Calls: 1000, Cap: 2 * time.Second},
			measure.Timer{Budget: 100 * time.Millisecond, Grace: 50 * time.Millisecond}
	}
	return "full", suite.Scale{Edges: 20_000_000, Growth: []int64{1_000_000, 10_000_000, hugeEdges}, Calls: 20_000, Cap: 30 * time.Second},
		measure.Timer{Budget: time.Second, Grace: time.Second}
}

func inRow(id, row string) bool { return id == row || strings.HasPrefix(id, row+"/") }

func (o *options) selects(c *measure.Case) bool {
	return (c.Edges < hugeEdges || o.huge) && (o.rows == nil || slices.ContainsFunc(o.rows, func(row string) bool { return inRow(c.ID, row) }))
}

func (o *options) checkRows(cases []*measure.Case) error {
	for _, row := range o.rows {
		if row != "none" && !slices.ContainsFunc(cases, func(c *measure.Case) bool { return inRow(c.ID, row) && o.selects(c) }) {
			return fmt.Errorf("-rows: there is no row %q in this mode; -list shows them", row)
		}
	}
	return nil
}
