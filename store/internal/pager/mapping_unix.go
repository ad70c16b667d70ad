//go:build unix

package pager

import (
	"errors"
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

const (
	mapsPastTheEnd    = true
	errOutOfAddresses = unix.ENOMEM
)

// leastRoom is the bytes that are mapped ahead of a small file's need. Tests lower it.
var leastRoom uint64 = 16 << 20

func isOutOfAddresses(err error) bool { return errors.Is(err, errOutOfAddresses) }

func mapRegion(file *os.File, offset int64, size int) ([]byte, error) {
	region, err := unix.Mmap(int(file.Fd()), offset, size, unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		return nil, mapError{uint64(size), err}
	}
	_ = unix.Madvise(region, unix.MADV_RANDOM) // it is only advice
	return region, nil
}

// reserveAddresses keeps a part of the address space from other use, until release.
func reserveAddresses(size int) (release func(), err error) {
	region, err := unix.Mmap(-1, 0, size, unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANON)
	return func() { _ = unix.Munmap(region) }, err
}

func unmapRegion(region []byte) error { return unix.Munmap(region) }

// refreshRegion has work only on OpenBSD, where mappings and writes do not share a cache.
func refreshRegion(region []byte) error {
	if runtime.GOOS != "openbsd" {
		return nil
	}
	return unix.Msync(region, unix.MS_INVALIDATE)
}
