package operator

// repeat hands on a row as many times as it occurs. It comes before whatever may
// differ between equal rows: a write, or a random value.
type repeat struct{ rowwise }

func (r *repeat) accept(count uint64) error {
	r.pending = count
	return nil
}

func (r *repeat) next() (uint64, error) {
	count := min(r.pending, 1)
	r.pending -= count
	return count, nil
}
