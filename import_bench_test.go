package gstore_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/metrics"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
)

// BenchmarkImport loads the social graph from CSV files with the default budget of
// 1 GiB, and fails if the heap passes it. The largest size needs about 12 GB of disk,
// and runs only when GSTORE_BENCH_LARGE is set:
//
//	GSTORE_BENCH_LARGE=1 go test -run '^$' -bench Import -benchtime 1x -timeout 1h .
func BenchmarkImport(b *testing.B) {
	for _, millions := range []int64{10, 100} {
		b.Run(fmt.Sprint(millions, "M"), func(b *testing.B) {
			if millions > 10 && os.Getenv("GSTORE_BENCH_LARGE") == "" {
				b.Skip("set GSTORE_BENCH_LARGE=1 to run it")
			}
			dir := b.TempDir()
			sources, path := socialCSV(b, dir, millions*1_000_000), filepath.Join(dir, "social.gstore")
			var summary gstore.ImportSummary
			var size int64
			peak := watchHeap()
			for b.Loop() {
				var err error
				summary, err = gstore.Import(b.Context(), path, gstore.ImportOptions{}, sources...)
				require.NoError(b, err)
				b.StopTimer()
				info, err := os.Stat(path)
				require.NoError(b, err)
				size = info.Size()
				require.NoError(b, os.Remove(path))
				b.StartTimer()
			}
			heap := peak()
			b.ReportMetric(float64(summary.Edges)*float64(b.N)/b.Elapsed().Seconds(), "edges/s")
			b.ReportMetric(float64(size)/float64(summary.Edges), "B/edge")
			b.ReportMetric(float64(heap)/(1<<20), "peak-heap-MiB")
			require.LessOrEqual(b, heap, uint64(1<<30))
		})
	}
}

func socialCSV(t testing.TB, dir string, edges int64) []gstore.Source {
	nodeFile, err := os.Create(filepath.Join(dir, "nodes.csv"))
	require.NoError(t, err)
	edgeFile, err := os.Create(filepath.Join(dir, "edges.csv"))
	require.NoError(t, err)
	generator := gstore.Generator{Shape: gstore.Social, Edges: edges}
	_, err = generator.Export(t.Context(), nodeFile, gstore.ExportOptions{Format: gstore.CSV, Edges: edgeFile})
	require.NoError(t, err)
	for _, file := range []*os.File{nodeFile, edgeFile} {
		require.NoError(t, file.Sync()) // or the import would wait for these writes
		require.NoError(t, file.Close())
	}
	return []gstore.Source{{Name: nodeFile.Name()}, {Name: edgeFile.Name()}}
}

// watchHeap samples the heap, garbage included, until the function that it returns is called.
func watchHeap() (peak func() uint64) {
	runtime.GC()
	stop, result := make(chan struct{}), make(chan uint64)
	go func() {
		sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
		var most uint64
		for tick := time.Tick(2 * time.Millisecond); ; {
			select {
			case <-tick:
				metrics.Read(sample)
				most = max(most, sample[0].Value.Uint64())
			case <-stop:
				result <- most
				return
			}
		}
	}()
	return func() uint64 {
		close(stop)
		return <-result
	}
}
