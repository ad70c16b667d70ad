// Package reuse has the containers of operators and searches, which are filled and emptied again and
// again. A small run must allocate nothing, and a large one must not leave its memory behind.
package reuse

// keptItems is how much room an emptied container keeps.
const keptItems = 256

// MapEntryBytes is about what a Go map spends on an entry, beyond the bytes of a string key.
const MapEntryBytes = 48

// Slice returns s with no items, and with its room unless that is large.
func Slice[T any](s []T) []T {
	if cap(s) > keptItems {
		return nil
	}
	clear(s)
	return s[:0]
}

// Map is [Slice] for a map. The result is never nil.
func Map[K comparable, V any](m map[K]V) map[K]V {
	if m == nil || len(m) > keptItems {
		return map[K]V{}
	}
	clear(m)
	return m
}
