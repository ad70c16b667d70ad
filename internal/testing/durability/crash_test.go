package durability

import (
	"bufio"
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/disk"
)

var kills = flag.Int("kills", 48, "how many processes to kill")

// These make the test binary a child that works on a site until it is killed.
const (
	jobVariable  = "GSTORE_TEST_JOB"
	siteVariable = "GSTORE_TEST_SITE"
)

func TestMain(m *testing.M) {
	if name := os.Getenv(jobVariable); name != "" {
		fmt.Fprintln(os.Stderr, workForEver(name, os.Getenv(siteVariable)))
		os.Exit(1)
	}
	m.Run()
}

// workForEver prints a line when it starts, and one after each step.
func workForEver(name, path string) error {
	if name == crowdJob.name {
		return crowdForEver(path)
	}
	j, s := jobs[slices.IndexFunc(jobs, func(j job) bool { return j.name == name })], site{path: path}
	err := s.open()
	for n := 0; err == nil; n++ {
		fmt.Println()
		err = j.step(context.Background(), &s, n)
	}
	return err
}

// crowdJob is no series of steps, so only its name is of use.
var crowdJob = job{name: "crowd"}

// crowdForEver prints a line when it starts, and then the number of batches that each transaction acknowledges.
func crowdForEver(path string) error {
	s := site{path: path}
	if err := s.open(); err != nil {
		return err
	}
	fmt.Println()
	c := crowd{db: s.DB, acknowledge: func(batches int) { fmt.Println(batches) }}
	defer disk.Intercept(func(call disk.Call) error { c.gather(call); return nil })()
	return c.write(context.Background(), math.MaxInt)
}

// startChild returns once a child has opened the site. Each further line acknowledges a step.
func startChild(t *testing.T, j job, path string) (*exec.Cmd, *bufio.Scanner) {
	child := exec.CommandContext(t.Context(), os.Args[0])
	child.Env, child.Stderr = append(os.Environ(), jobVariable+"="+j.name, siteVariable+"="+path), os.Stderr
	out, err := child.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, child.Start())
	lines := bufio.NewScanner(out)
	require.True(t, lines.Scan())
	return child, lines
}

// killDuring lets a child take some steps, and kills it a part of a step later. It returns
// the steps that the child acknowledged.
func killDuring(t *testing.T, j job, path string, r *rand.Rand) (steps int) {
	child, lines := startChild(t, j, path)
	began := time.Now()
	for lead := 1 + r.IntN(3); steps < lead; steps++ {
		require.True(t, lines.Scan())
	}
	time.Sleep(time.Duration(r.Float64() * 2 * float64(time.Since(began)) / float64(steps)))
	require.NoError(t, child.Process.Kill())
	for lines.Scan() {
		steps++
	}
	require.Error(t, child.Wait())
	if runtime.GOOS != "windows" {
		require.False(t, child.ProcessState.Exited(), "it failed before it was killed")
	}
	return steps
}

func TestAKillLosesNoAcknowledgedStepAndLeavesNoPartOfAnother(t *testing.T) {
	start, unacknowledged := template(t), 0
	for seed := range shortened(*kills) {
		j := jobs[seed%len(jobs)]
		t.Run(fmt.Sprint(seed, " ", j.name), func(t *testing.T) {
			s := site{path: newFile(t, start)}
			steps := killDuring(t, j, s.path, rand.New(rand.NewPCG(uint64(seed), 0)))
			require.NoError(t, s.open())
			defer func() { require.NoError(t, s.Close()) }()
			found := s.observe(t)
			if !assert.ObjectsAreEqual(j.after(steps), found) {
				steps, unacknowledged = steps+1, unacknowledged+1
			}
			require.Equal(t, j.after(steps), found)

			require.NoError(t, j.step(t.Context(), &s, steps))
			require.Equal(t, j.after(steps+1), s.observe(t))
		})
	}
	t.Logf("%d kills came between a commit and its acknowledgement", unacknowledged)
}

func TestAKillAmongManyWritersLosesNoAcknowledgedCommit(t *testing.T) {
	start := template(t)
	for seed := range max(2, shortened(*kills)/8) {
		s, r := site{path: newFile(t, start)}, rand.New(rand.NewPCG(uint64(seed), 0))
		child, lines := startChild(t, crowdJob, s.path)
		began, lead, acknowledged := time.Now(), 2*crowdSize+r.IntN(crowdSize), 0
		for n := 1; lines.Scan(); n++ {
			batches, err := strconv.Atoi(lines.Text())
			require.NoError(t, err)
			if acknowledged = max(acknowledged, batches); n == lead {
				time.Sleep(time.Duration(r.Float64() * float64(time.Since(began)) / 2))
				require.NoError(t, child.Process.Kill())
			}
		}
		require.Error(t, child.Wait())
		require.GreaterOrEqual(t, acknowledged, crowdSize)

		require.NoError(t, s.open())
		written := s.requireWrites(t, acknowledged)
		require.LessOrEqual(t, written, acknowledged+crowdSize)
		require.Less(t, lastRecord(readFile(t, s.path))-lastRecord(start), written, "no group has formed")
		require.NoError(t, writeBatch(t.Context(), s.DB, written))
		s.requireWrites(t, written+1)
		require.NoError(t, s.Close())
	}
}
