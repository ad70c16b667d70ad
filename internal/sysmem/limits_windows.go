package sysmem

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

func systemLimits() []int64 {
	// This is MEMORYSTATUSEX.
	var status struct {
		length, _ uint32
		physical  uint64
		_         [6]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	query := windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")
	if ok, _, _ := query.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return nil
	}
	return []int64{int64(status.physical)}
}
