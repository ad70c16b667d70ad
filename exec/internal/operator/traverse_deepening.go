package operator

import (
	"github.com/gstore-db/gstore/internal/match/paths"
	"github.com/gstore-db/gstore/schema"
)

// deepening finds the shortest of the paths that meet some conditions. It tries those that are
// shortest in the graph, and then the trails of each greater length in turn.
type deepening struct {
	t          *traverse
	path       *pathMaker // nil if no test reads the named path
	tests      conditions
	filters    []*condition
	lengthSlot int

	// tried is the length at hand, or -1 while no path has been found. satisfied says that one has made a row.
	tried     int
	satisfied bool
}

func (b *builder) deepening(t *traverse) *deepening {
	d := &deepening{t: t, lengthSlot: b.slot(t.step.LengthVariable)}
	if t.step.Path != nil {
		d.path = b.pathMaker(t.step.Path)
	}
	d.tests = b.conditions(t.step.PathTests, true)
	for _, filter := range t.step.LengthFilters {
		d.filters = append(d.filters, b.condition(b.compiler(), filter))
	}
	return d
}

func (d *deepening) begin() { d.tried, d.satisfied = -1, false }

// accepts reports whether the path in the row, which has so many edges, meets the conditions.
func (d *deepening) accepts(length int) (ok bool, err error) {
	if d.t.finder == d.t.search && len(d.t.step.Waypoints) > 0 && length > 0 {
		// There may be countless paths of this length, and only trails are steered to the waypoints.
		d.tried, d.t.finder = length-1, noPaths{}
		return false, nil
	}
	if d.tried = length; length < d.t.length.Min || !d.isWorthTrying(length) {
		d.t.finder = noPaths{} // all the others have the same length
		return false, nil
	}
	if d.path != nil {
		err = d.path.apply(d.t.x)
	}
	if err == nil {
		ok, err = d.tests.hold()
	}
	d.satisfied = d.satisfied || ok
	return ok, err
}

// isWorthTrying reports whether no condition rules out a length. One that fails will do so again for a path.
func (d *deepening) isWorthTrying(length int) bool {
	for _, filter := range d.filters {
		d.t.x.row[d.lengthSlot] = schema.IntValue(int64(length))
		if holds, err := filter.holds(d.t.x); !holds && err == nil {
			return false
		}
	}
	return true
}

// goOn starts on the next length, if there are longer paths and none has met the conditions.
func (d *deepening) goOn() error {
	t := d.t
	// Trails that were cut short by nothing were all there are.
	exhausted := d.tried < 0 || t.finder == t.trails && !t.trails.Cut()
	if t.reset(); exhausted || d.satisfied || t.start == t.aim {
		return nil
	}
	longest := min(int64(t.length.Max), t.edgesOfTypes())
	for d.tried = max(d.tried+1, t.length.Min); int64(d.tried) <= longest; d.tried++ {
		if d.isWorthTrying(d.tried) {
			return t.startGuided(paths.Length{Min: d.tried, Max: d.tried})
		}
		if err := t.x.work(1); err != nil {
			return err
		}
	}
	return nil
}

// noPaths is the finder that has come to its end.
type noPaths struct{}

func (noPaths) Next() (uint32, bool, error)                    { return 0, false, nil }
func (noPaths) AppendPath(dst []schema.EdgeID) []schema.EdgeID { return dst }
