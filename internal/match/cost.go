package match

// Costs are in units of reading one entry of a list.
const (
	SeekCost      = 6    // finding a list
	SlabNodeCost  = 1    // passing a node in a slab
	SlabEntryCost = 0.75 // testing an entry in a slab
	recordCost    = 30   // testing a record
)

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
