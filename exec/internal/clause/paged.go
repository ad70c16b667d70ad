package clause

const (
	pageBits  = 12
	pageItems = 1 << pageBits
)

// paged is a list that grows a page at a time. A large slice grows by one long copy,
// which cannot be cancelled, and which takes twice the memory that was charged.
type paged[T any] struct {
	pages  [][]T
	length int
}

func (p *paged[T]) at(i int) *T { return &p.pages[i>>pageBits][i&(pageItems-1)] }

func (p *paged[T]) add(item T) {
	page := p.length >> pageBits
	if page == len(p.pages) {
		// The first page grows as a slice does, as most lists are short.
		p.pages = append(p.pages, make([]T, 0, min(page, 1)*pageItems))
	}
	p.pages[page], p.length = append(p.pages[page], item), p.length+1
}

func (p *paged[T]) empty() {
	if p.length > 0 {
		clear(p.pages[1:])
		p.pages, p.length = append(p.pages[:0], emptied(p.pages[0])), 0
	}
}
