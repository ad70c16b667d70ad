package sysmem

import "golang.org/x/sys/unix"

func systemLimits() []int64 {
	bytes, _ := unix.SysctlUint64("hw.memsize") // 0 is unknown
	return []int64{int64(bytes)}
}
