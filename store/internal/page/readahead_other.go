//go:build !unix

package page

// readAhead has nothing to do where the system is left to read ahead.
func (*File) readAhead(uint64) {}
