package sysmem

import (
	"math/bits"
	"sync"
)

// Usable returns the least of the machine's memory and the limits that the system sets the
// process, as of the first call. It returns 0 if it knows none.
var Usable = sync.OnceValue(func() int64 {
	limits := systemLimits()
	if bits.UintSize == 32 {
		limits = append(limits, 2<<30)
	}
	return least(limits)
})

// least passes over the limits that are unknown, which are 0.
func least(limits []int64) (bytes int64) {
	for _, limit := range limits {
		if limit > 0 && (bytes == 0 || limit < bytes) {
			bytes = limit
		}
	}
	return bytes
}
