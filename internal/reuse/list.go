package reuse

const (
	chunkBits  = 12
	chunkItems = 1 << chunkBits
)

// List grows a chunk at a time. A large slice grows by one long copy, which cannot
// be cancelled, and which takes twice the memory that was charged.
type List[T any] struct {
	chunks [][]T
	length int
	stale  bool // whether the first chunk may hold more than its length
}

// Len returns the number of items.
func (l *List[T]) Len() int { return l.length }

// At returns the place of an item, which is valid until the next Add.
func (l *List[T]) At(i int) *T { return &l.chunks[i>>chunkBits][i&(chunkItems-1)] }

// Flat returns the items, unless they are in several chunks.
func (l *List[T]) Flat() []T {
	if len(l.chunks) != 1 {
		return nil
	}
	return l.chunks[0]
}

// Add appends an item.
func (l *List[T]) Add(item T) {
	chunk := l.length >> chunkBits
	if chunk == len(l.chunks) {
		// The first chunk grows as a slice does, as most lists are short.
		l.chunks = append(l.chunks, make([]T, 0, min(chunk, 1)*chunkItems))
	}
	l.chunks[chunk], l.length = append(l.chunks[chunk], item), l.length+1
}

// Clear removes all items.
func (l *List[T]) Clear() { l.Empty(false) }

// Empty removes all items. If asked to, it keeps the room of one chunk, and what that refers to, until it is cleared.
func (l *List[T]) Empty(keepRoom bool) {
	if len(l.chunks) == 0 {
		return
	}
	clear(l.chunks[1:])
	if l.chunks, l.length = l.chunks[:1], 0; keepRoom {
		l.chunks[0], l.stale = l.chunks[0][:0], true
		return
	}
	if l.stale {
		l.chunks[0], l.stale = l.chunks[0][:cap(l.chunks[0])], false
	}
	l.chunks[0] = Slice(l.chunks[0])
}
