package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
)

// config is what the flags say.
type config struct {
	data           string
	graphs, modes  []string
	queries, views int
	seed           uint64
	maxReads       int64
	analysisOnly   bool
	out            io.Writer
}

func main() {
	s := config{out: os.Stdout}
	flag.StringVar(&s.data, "data", filepath.Join("..", "..", "shared", "data"), "the folder that holds a folder for each graph")
	graphs := flag.String("graphs", "wordnet,movies,movies/Genre", "the graphs; with /LABEL, each node of that label has its name as its label instead")
	modes := flag.String("modes", "simulation,isomorphic", "the modes in which to approximate")
	flag.IntVar(&s.queries, "queries", 100, "how many queries to draw")
	flag.IntVar(&s.views, "views", 60, "how many views to draw")
	flag.Uint64Var(&s.seed, "seed", 1, "picks the queries and views")
	flag.Int64Var(&s.maxReads, "max-reads", 20_000_000, "leave a query out of the accuracy and the speed-up if it reads more")
	flag.BoolVar(&s.analysisOnly, "analysis-only", false, "find the approximations but do not run them, which is far quicker")
	flag.Parse()
	s.graphs, s.modes = strings.Split(*graphs, ","), strings.Split(*modes, ",")
	experiment := map[string]func(context.Context, []graph) error{"approximate": s.approximate, "bounded": s.bounded}[flag.Arg(0)]
	if experiment == nil || flag.NArg() > 1 {
		fmt.Fprintln(os.Stderr, "usage: experiment [flags] approximate|bounded")
		flag.PrintDefaults()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := s.run(ctx, experiment)
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "experiment:", err)
		os.Exit(1)
	}
}

func (s *config) run(ctx context.Context, experiment func(context.Context, []graph) error) error {
	folder, err := os.MkdirTemp("", "gstore-experiment-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	var graphs []graph
	for i, name := range s.graphs {
		g := graph{name, filepath.Join(folder, fmt.Sprint(i, ".gstore"))}
		if err := g.load(ctx, s.data); err != nil {
			return err
		}
		graphs = append(graphs, g)
	}
	return experiment(ctx, graphs)
}

func (s *config) printHead(headings ...string) {
	s.printRow(headings...)
	fmt.Fprintln(s.out, strings.Repeat("|---", len(headings))+"|")
}

func (s *config) printRow(cells ...string) { fmt.Fprintln(s.out, "|", strings.Join(cells, " | "), "|") }

func percent(some, all int) string {
	return fmt.Sprintf("%.0f%%", 100*float64(some)/float64(max(1, all)))
}

// sample is some measurements. With none, its figures are a dash.
type sample []float64

func (x sample) mean() string {
	var sum float64
	for _, v := range x {
		sum += v
	}
	return x.show("%.2f", func() float64 { return sum / float64(len(x)) })
}

func (x sample) quantile(format string, q float64) string {
	return x.show(format, func() float64 { return slices.Sorted(slices.Values(x))[int(q*float64(len(x)-1))] })
}

func (x sample) show(format string, figure func() float64) string {
	if len(x) == 0 {
		return "-"
	}
	return fmt.Sprintf(format, figure())
}
