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
}

// Len returns the number of items.
func (l *List[T]) Len() int { return l.length }

// At returns the place of an item, which is valid until the next Add.
func (l *List[T]) At(i int) *T { return &l.chunks[i>>chunkBits][i&(chunkItems-1)] }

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
func (l *List[T]) Clear() {
	if l.length > 0 {
		clear(l.chunks[1:])
		l.chunks, l.length = append(l.chunks[:0], Slice(l.chunks[0])), 0
	}
}
