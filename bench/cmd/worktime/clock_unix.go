//go:build unix

package main

import (
	"time"

	"golang.org/x/sys/unix"
)

// processorTime returns how long the process has run, which other processes hardly change.
func processorTime() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &now) // every process has this clock
	return time.Duration(now.Nano())
}
