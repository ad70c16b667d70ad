package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"time"
)

// mostRatio is how much slower than the median a unit of work may be.
const mostRatio = 50

func main() {
	shared := flag.String("shared", filepath.Join("..", "..", "shared"), "the folder that holds data and cases")
	plotPath := flag.String("plot", "", "write the plot to this SVG file")
	least := flag.Duration("time", 100*time.Millisecond, "how long to repeat each statement")
	flag.Parse()
	runtime.GOMAXPROCS(1)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, *shared, *plotPath, *least)
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "worktime:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, shared, plotPath string, least time.Duration) error {
	folder, err := os.MkdirTemp("", "worktime")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	b := &bench{ctx: ctx, shared: shared, folder: folder, least: least}
	for _, group := range []func() error{b.everyday, b.socialNetwork, b.chains, b.awkward} {
		if err := group(); err != nil {
			return err
		}
	}
	slices.SortFunc(b.points, func(x, y point) int { return cmp.Compare(y.unit(), x.unit()) })
	median := b.points[len(b.points)/2].unit()
	fmt.Println("| Group | Statement | Work | Time | ns for a unit | Over the median |\n|---|---|---:|---:|---:|---:|")
	for _, p := range b.points {
		fmt.Printf("| %s | %s | %d | %v | %.1f | %.2f |\n", p.group, p.name, p.work, p.time, p.unit(), p.unit()/median)
	}
	ratio := b.points[0].unit() / median
	fmt.Printf("\nOf %d statements, the median unit takes %.1f ns, and the slowest %.1f times that.\n", len(b.points), median, ratio)
	if plotPath != "" {
		err = os.WriteFile(plotPath, []byte(plot(b.points, median)), 0o644)
	}
	if err == nil && ratio > mostRatio {
		err = fmt.Errorf("a unit of %s takes more than %d times the median", b.points[0].name, mostRatio)
	}
	return err
}
