package sysmem

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

func TestTheTightestControlGroupCounts(t *testing.T) {
	for want, files := range map[int64]map[string]string{
		0:    {},
		1000: {"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "max\n", "sys/fs/cgroup/a/memory.max": "1000\n", "sys/fs/cgroup/memory.max": "5000\n"},
		2000: {"proc/self/cgroup": "5:cpu:/x\n4:memory:/hidden\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "2000\n"},
	} {
		root := fstest.MapFS{}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		assert.Equal(t, want, least(cgroupLimits(root)))
	}
}

func TestThisMachineHasMemory(t *testing.T) { assert.Greater(t, Usable(), int64(64<<20)) }
