package sysmem

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func systemLimits() []int64 {
	root := os.DirFS("/")
	limits := cgroupLimits(root)
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) == nil {
		limits = append(limits, int64(info.Totalram)*int64(info.Unit))
	}
	var space unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &space) == nil && space.Cur < math.MaxInt64 {
		mapped := firstNumber(root, "proc/self/statm") * int64(os.Getpagesize())
		limits = append(limits, int64(space.Cur)-mapped)
	}
	return limits
}

// cgroupLimits returns those of the process's control groups and of all groups above them, in either version.
func cgroupLimits(root fs.FS) (limits []int64) {
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // without it there are none
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		file := map[string]string{"": "memory.max", "memory": "memory.limit_in_bytes"}[controllers]
		for group = path.Join("/", group); file != ""; group = path.Dir(group) {
			if limits = append(limits, firstNumber(root, path.Join("sys/fs/cgroup", controllers, group, file))); group == "/" {
				break
			}
		}
	}
	return limits
}

// firstNumber returns 0 if the file is absent or starts with a word, such as "max".
func firstNumber(root fs.FS, name string) int64 {
	text, _ := fs.ReadFile(root, name)
	first, _, _ := strings.Cut(strings.TrimSpace(string(text)), " ")
	n, _ := strconv.ParseInt(first, 10, 64)
	return n
}
