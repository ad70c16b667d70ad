package gstore

import "slices"

// Rows is the result of a statement. It is for one goroutine. It may hold a snapshot, whose pages
// cannot be reused, until Next has returned false, Close has been called, its context or timeout
// has ended, or the garbage collector has found it unreachable.
type Rows struct {
	current []any
	stream  *stream // nil in the zero value
}

func (r *Rows) state() *stream {
	if r.stream == nil {
		r.stream = new(stream)
	}
	return r.stream
}

// Columns returns the names of the columns. A statement that ends in a write has none.
func (r *Rows) Columns() []string { return slices.Clone(r.state().columns) }

// Warnings names the labels, types and properties that the query reads and the graph does not have. As
// the query runs it may add more, such as the index that a MERGE lacks.
func (r *Rows) Warnings() []string {
	s := r.state()
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.warnings)
}

// Next moves to the next row. When it returns false, consult Err.
func (r *Rows) Next() bool {
	r.current = r.state().next()
	return r.current != nil
}

// Values returns the current row. The caller may keep it.
func (r *Rows) Values() []any { return r.current }

// Err returns the error that ended the rows early, if one did.
func (r *Rows) Err() error {
	s := r.state()
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.err
}

// Stats returns the figures so far. They are final once Next has returned false.
func (r *Rows) Stats() Stats {
	s := r.state()
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.stats
}

// Close drops the rows that are left, and returns Err. It may be called again.
func (r *Rows) Close() error {
	s := r.state()
	s.abort(nil)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.buffer, s.expired, r.current = nil, nil, nil
	return s.err
}
