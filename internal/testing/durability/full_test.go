//go:build linux || darwin

package durability

import (
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

// inOwnProcess is for a test that sets a limit on a whole process. It reports true in a child
// that runs the test alone, and false in the parent once that has passed.
func inOwnProcess(t *testing.T) bool {
	const inChild = "GSTORE_TEST_OWN_PROCESS"
	if os.Getenv(inChild) != "" {
		return true
	}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$", "-test.v", "-test.timeout=5m", fmt.Sprint("-test.short=", testing.Short()))
	child.Env = append(os.Environ(), inChild+"=1")
	output, err := child.CombinedOutput()
	require.NoError(t, err, "%s", output)
	t.Logf("%s", output)
	return false
}

// withRoom makes every write past an offset fail, in every file, even over what is there.
func withRoom(t *testing.T, room uint64, work func() error) error {
	var usual syscall.Rlimit
	require.NoError(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual))
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: room, Max: usual.Max}))
	defer func() { require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual)) }()
	return work()
}

// Each step is tried with more and more room, so it fails at each of its writes in turn, and
// half way through some.
func TestAFailedWriteLeavesTheEarlierStateAndAWorkingHandle(t *testing.T) {
	if !inOwnProcess(t) {
		return
	}
	stride := uint64(pageSize * 3 / 2)
	if testing.Short() {
		stride *= 5
	}
	start := template(t)
	for _, j := range jobs {
		stride := stride
		if j.name == largeImport.name {
			stride *= 32
		}
		s, failures := site{path: newFile(t, start)}, 0
		require.NoError(t, s.open())
		for n := range 2 {
			for room := uint64(0); ; room, failures = room+stride, failures+1 {
				err := withRoom(t, room, func() error { return j.step(t.Context(), &s, n) })
				requireAlone(t, s.path)
				if err == nil {
					break
				}
				require.ErrorContains(t, err, syscall.EFBIG.Error(), j.name)
				require.Equal(t, j.after(n), s.observe(t), j.name)
			}
		}
		require.NoError(t, s.Close())
		require.NoError(t, s.open())
		require.Equal(t, j.after(2), s.observe(t), j.name)
		require.NoError(t, s.Close())
		require.Positive(t, failures, j.name)
		t.Logf("%s: %d failures", j.name, failures)
	}
}
