package expr

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// A string may be as long as the memory limit, so no library function is given more than a chunk of one.
// What is here ends early once the run must stop, with a result that means nothing.
const chunkBytes = 16 << 10

// chunks yields text in parts, and spends work for each.
func (env *Env) chunks(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for chunk := range safetext.Chunks(text, chunkBytes) {
			if env.Stop(len(chunk)/bytesPerUnit) || !yield(chunk) {
				return
			}
		}
	}
}

// appendText adds text to a string that is being built, and charges for it until the evaluation ends.
func (env *Env) appendText(dst []byte, text string) (_ []byte, err error) {
	if err = env.hold(int64(len(text))); err == nil {
		dst, err = grow(env, dst, len(text))
	}
	if err != nil {
		return nil, err
	}
	for chunk := range env.chunks(text) {
		dst = append(dst, chunk...)
	}
	return dst, env.err
}

// textValue does not copy, so the bytes must not change afterwards.
func textValue(text []byte) schema.Value {
	return schema.StringValue(unsafe.String(unsafe.SliceData(text), len(text)))
}

func (env *Env) countCharacters(text string) (n int64) {
	for chunk := range env.chunks(text) {
		n += int64(utf8.RuneCountInString(chunk))
	}
	return n
}

// offsetAfter returns the byte offset behind the first count characters.
func (env *Env) offsetAfter(text string, count int64) int {
	passed := 0
	for chunk := range env.chunks(text[:min(int64(len(text)), utf8.UTFMax*min(max(count, 0), int64(len(text))))]) {
		for offset := range chunk {
			if count--; count < 0 {
				return passed + offset
			}
		}
		passed += len(chunk)
	}
	return passed
}

// trim is one of strings.TrimFunc and its like, applied to white space.
func (env *Env) trim(text string, trim func(string, func(rune) bool) string) string {
	if len(text) < bytesPerUnit {
		return trim(text, unicode.IsSpace)
	}
	seen := 0
	return trim(text, func(r rune) bool {
		seen++
		return unicode.IsSpace(r) && (seen%bytesPerUnit != 0 || !env.Stop(1))
	})
}

func (env *Env) equalText(a, b string) bool {
	return len(a) == len(b) && env.Order(schema.StringValue(a), schema.StringValue(b)) == 0
}

func (env *Env) hasPrefix(text, part string) bool {
	return len(text) >= len(part) && env.equalText(text[:len(part)], part)
}

func (env *Env) hasSuffix(text, part string) bool {
	return len(text) >= len(part) && env.equalText(text[len(text)-len(part):], part)
}

func (env *Env) contains(text, part string) bool { return env.index(text, part) >= 0 }

// index returns the offset of the first part in text, or -1.
func (env *Env) index(text, part string) int {
	// strings.Index may compare all of the part at every sixteenth byte.
	const longPart = 1 << 10
	if len(part) > longPart {
		return env.indexByHash(text, part)
	}
	for from := 0; ; from += chunkBytes {
		window := text[from:min(len(text), from+chunkBytes+len(part))]
		if i := strings.Index(window, part); i >= 0 {
			env.Stop((i + len(part)) / bytesPerUnit)
			return from + i
		}
		if env.Stop(len(window)/bytesPerUnit) || from+len(window) == len(text) {
			return -1
		}
	}
}

// indexByHash compares only where a rolling hash agrees, as Rabin and Karp do.
func (env *Env) indexByHash(text, part string) int {
	const base = 0x9E3779B97F4A7C15
	if len(part) > len(text) {
		return -1
	}
	var wanted, window uint64
	weight := uint64(1) // of the byte that leaves the window
	for i := range len(text) {
		if window = window*base + uint64(text[i]); i < len(part) {
			wanted, weight = wanted*base+uint64(part[i]), weight*base
		} else {
			window -= weight * uint64(text[i-len(part)])
		}
		if start := i + 1 - len(part); start >= 0 && window == wanted && env.hasPrefix(text[start:], part) {
			return start
		}
		if i%bytesPerUnit == 0 && env.Stop(1) {
			break
		}
	}
	return -1
}

// fields yields the parts of text between separators. An empty separator stands between any two characters.
func (env *Env) fields(text, separator string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for rest := text; !env.Stop(1); {
			end := -1
			if separator != "" {
				end = env.index(rest, separator)
			} else if _, width := utf8.DecodeRuneInString(rest); width < len(rest) {
				end = width
			} else if width == 0 {
				return
			}
			if end < 0 {
				yield(rest)
				return
			}
			if !yield(rest[:end]) {
				return
			}
			rest = rest[end+len(separator):]
		}
	}
}
