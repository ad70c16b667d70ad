package match

// The costs of finding a list and of testing a record, in units of reading one entry.
const SeekCost, recordCost = 6, 30

// The costs of one node and of one entry in a slab, in the same units.
const SlabNodeCost, SlabEntryCost = 1, 0.75

// LargeCost is the cost from which work is worth some preparation: workers, tree counts, batches, bitmaps
// and prefetching. Tests lower it.
var LargeCost = 200_000.0

// ReadCost returns the cost of reading a domain whole. A test of each node reads its record.
func ReadCost(d Domain) (cost, size float64) {
	scan, size := d.Estimate()
	if size < scan {
		return recordCost * scan, size
	}
	return scan / 4, size
}
