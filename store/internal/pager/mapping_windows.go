package pager

import (
	"errors"
	"os"
	"unsafe"

	"golang.org/x/sys/windows"
)

const (
	mapsPastTheEnd    = false
	errOutOfAddresses = windows.ERROR_NOT_ENOUGH_MEMORY
)

// leastRoom is the bytes that are mapped ahead of a small file's need. Here they lengthen it.
var leastRoom uint64 = 64 << 10

func isOutOfAddresses(err error) bool { return errors.Is(err, errOutOfAddresses) }

// mapRegion lengthens the file to the end of the region, if it is shorter.
func mapRegion(file *os.File, offset int64, size int) ([]byte, error) {
	end := offset + int64(size)
	info, err := file.Stat()
	if err == nil && info.Size() < end {
		_, err = file.WriteAt([]byte{0}, end-1) // a file that is mapped may refuse to be truncated
	}
	if err != nil {
		return nil, err
	}
	mapping, err := windows.CreateFileMapping(windows.Handle(file.Fd()), nil, windows.PAGE_READONLY, uint32(end>>32), uint32(end), nil)
	if err != nil {
		return nil, mapError{uint64(size), err}
	}
	address, err := windows.MapViewOfFile(mapping, windows.FILE_MAP_READ, uint32(offset>>32), uint32(offset), uintptr(size))
	_ = windows.CloseHandle(mapping) // the view keeps it alive
	if err != nil {
		return nil, mapError{uint64(size), err}
	}
	return unsafe.Slice(*(**byte)(unsafe.Pointer(&address)), size), nil
}

// reserveAddresses keeps a part of the address space from other use, until release.
func reserveAddresses(size int) (release func(), err error) {
	address, err := windows.VirtualAlloc(0, uintptr(size), windows.MEM_RESERVE, windows.PAGE_NOACCESS)
	return func() { _ = windows.VirtualFree(address, 0, windows.MEM_RELEASE) }, err
}

func unmapRegion(region []byte) error {
	return windows.UnmapViewOfFile(uintptr(unsafe.Pointer(unsafe.SliceData(region))))
}

func refreshRegion([]byte) error { return nil }
