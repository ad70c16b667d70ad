package page

// An Allocator returns unused pages, and zeroed memory to fill with their content before the next call.
type Allocator func(pages int) (Extent, []byte, error)

// spill writes the dirty nodes of a rebalanced tree, from the leaves up, and returns the root's page.
func (e *editor) spill(allocate Allocator) (root uint64, err error) {
	top := e.root
	for e.root = nil; ; { // its nodes are recycled
		links, err := e.spillNode(nil, top, true, allocate)
		if err != nil {
			return 0, err
		}
		if len(links) == 1 {
			return links[0].page, nil
		}
		top = &dirtyNode{entries: links}
	}
}

// spillNode writes d as one node or several, and appends the entries that its parent needs for them.
func (e *editor) spillNode(links []entry, d *dirtyNode, isLast bool, allocate Allocator) (_ []entry, err error) {
	entries := d.entries
	if !d.isLeaf {
		if entries, err = e.spillChildren(entries, isLast, allocate); err != nil {
			return nil, err
		}
	}
	for _, part := range split(entries, d.isLeaf, isLast) {
		at, data, err := allocate(pagesFor(sizeOf(part)))
		if err != nil {
			return nil, err
		}
		putNode(data, at, d.isLeaf, e.committed.flags, part)
		link := entry{page: at.First}
		if len(part) > 0 {
			link.key = part[0].key
		}
		links = append(links, link)
	}
	d.recycle()
	return links, nil
}

// spillChildren writes the dirty children of a branch, and returns its entries. It works in place until a child is split.
func (e *editor) spillChildren(old []entry, isLast bool, allocate Allocator) ([]entry, error) {
	entries, inPlace := old[:0], true
	var links []entry
	for i := range old {
		if old[i].dirty == nil {
			if inPlace {
				entries = entries[:i+1]
			} else {
				entries = append(entries, old[i])
			}
			continue
		}
		var err error
		if links, err = e.spillNode(links[:0], old[i].dirty, isLast && i == len(old)-1, allocate); err != nil {
			return nil, err
		}
		if inPlace && len(links) > 1 {
			entries, inPlace = append(make([]entry, 0, len(old)+len(links)), entries...), false
		}
		entries = append(entries, links...)
	}
	return entries, nil
}

// split cuts entries into nodes. All are full but the last two, which share the room that is
// left. At the end of a level, where ascending keys arrive, the very last gets all of it.
func split(entries []entry, isLeaf, isLast bool) (parts [][]entry) {
	least := 2
	if isLeaf {
		least = 1
	}
	for start := 0; ; {
		end := start + fitting(entries[start:], least)
		if end == len(entries) {
			return append(parts, entries[start:])
		}
		if rest := entries[end:]; fitting(rest, least) == len(rest) {
			for end-start > least && (len(entries)-end < least || !isLast && sizeOf(entries[end-1:]) <= min(Size, sizeOf(entries[start:end-1]))) {
				end--
			}
			if len(entries)-end < least {
				return append(parts, entries[start:])
			}
			return append(parts, entries[start:end], entries[end:])
		}
		parts, start = append(parts, entries[start:end]), end
	}
}

// fitting returns how many of the first entries make a node. A node passes one page only for a
// large entry, or for two where that saves a page. A very large entry stays alone, so that
// writes to its neighbours do not copy it.
func fitting(entries []entry, least int) int {
	const mostSharedPages = 8
	size := headerSize
	for n := range entries {
		grown := size + entries[n].size()
		allowed := pagesFor(size)
		if n == 1 {
			allowed += pagesFor(headerSize+entries[n].size()) - 1
		}
		if n >= least && pagesFor(grown) > min(allowed, mostSharedPages) {
			return n
		}
		size = grown
	}
	return len(entries)
}

// putNode encodes a node. The flags are those of a leaf's entries.
func putNode(data []byte, at Extent, isLeaf bool, flags uint32, entries []entry) {
	kind := uint16(branchKind)
	if isLeaf {
		kind = leafKind
	}
	putHeader(data, at, kind, len(entries))
	next := headerSize + len(entries)*elementSize
	for i := range entries {
		e, start := &entries[i], headerSize+i*elementSize
		element := data[start:start]
		if isLeaf {
			element = order.AppendUint32(element, flags)
		}
		element = order.AppendUint32(order.AppendUint32(element, uint32(next-start)), uint32(len(e.key)))
		if isLeaf {
			order.AppendUint32(element, uint32(len(e.value)))
		} else {
			order.AppendUint64(element, e.page)
		}
		next += copy(data[next:], e.key)
		next += copy(data[next:], e.value)
	}
}
