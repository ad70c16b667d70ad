package spelling

import (
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the known name with the least edit distance from name, ignoring
// case. It reports false if none is close enough to be a likely slip.
func Nearest(name string, known []string) (nearest string, ok bool) {
	name = strings.ToLower(name)
	length := utf8.RuneCountInString(name)
	// A slip changes up to a third of a name, or swaps two letters, but leaves half of it.
	best := min(max(2, length/3), length/2)
	for _, candidate := range known {
		if gap := utf8.RuneCountInString(candidate) - length; max(gap, -gap) > best {
			continue
		}
		distance := levenshtein.ComputeDistance(name, strings.ToLower(candidate))
		if distance < best || distance == best && (!ok || candidate < nearest) {
			nearest, best, ok = candidate, distance, true
		}
	}
	return nearest, ok
}
