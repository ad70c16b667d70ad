package schema

import (
	"cmp"
	"strings"
)

// Metered compares values as [Op.Apply] and [Order] do, and can be stopped inside long ones.
type Metered struct {
	// Meter, if set, is told of a unit of work for each item visited, and for each 256 bytes of
	// text. Once it says to stop, the comparison ends early and its result means nothing.
	Meter interface{ Stop(units int) bool }
}

const bytesPerUnit = 256

func (m Metered) stop(units int) bool { return m.Meter != nil && m.Meter.Stop(units) }

func (m Metered) compareText(a, b string) int {
	const chunk = 16 << 10
	for ; min(len(a), len(b)) > chunk; a, b = a[chunk:], b[chunk:] {
		if c := strings.Compare(a[:chunk], b[:chunk]); m.stop(chunk/bytesPerUnit) || c != 0 {
			return c
		}
	}
	if units := min(len(a), len(b)) / bytesPerUnit; units > 0 {
		m.stop(units)
	}
	return strings.Compare(a, b)
}

// compareItems compares two sequences by their first items that differ, and then by their lengths.
func (m Metered) compareItems(lenA, lenB int, compareAt func(i int) int) int {
	for i := 0; i < min(lenA, lenB) && !m.stop(1); i++ {
		if c := compareAt(i); c != 0 {
			return c
		}
	}
	return cmp.Compare(lenA, lenB)
}
