//go:build !linux && !darwin && !windows

package sysmem

func systemLimits() []int64 { return nil }
