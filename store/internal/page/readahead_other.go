//go:build !unix

package page

// readAhead has nothing to do where bbolt leaves the system to read ahead.
func (*File) readAhead(uint64) {}
