package extsort

const minRunBuffer = 512

// run is a sorted section of a spool.
type run struct{ start, end int64 }
