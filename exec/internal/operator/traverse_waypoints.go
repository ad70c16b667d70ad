package operator

import (
	"github.com/gstore-db/gstore/internal/match/paths"
	"github.com/gstore-db/gstore/schema"
)

// waypoints returns what steers trails by the tests that some element must pass, or nil.
func (b *builder) waypoints(g *segmentGraph) *paths.Waypoints {
	var tests []elementTest
	for i := range g.step.Waypoints {
		tests = append(tests, b.elementTest(&g.step.Waypoints[i]))
	}
	if tests == nil {
		return nil
	}
	meets := func(isNode bool, element schema.Value) (set paths.WaypointSet, err error) {
		for i := 0; i < len(tests) && err == nil; i++ {
			ok := tests[i].OfNodes == isNode
			if ok {
				ok, err = g.test(&tests[i], isNode, element)
			}
			if ok {
				set |= 1 << i
			}
		}
		return set, err
	}
	return &paths.Waypoints{
		Space: g.space(), All: 1<<len(tests) - 1,
		OfNode: func(node uint32) (paths.WaypointSet, error) { return meets(true, schema.NodeValue(node)) },
		OfEdge: func(edge schema.EdgeID) (paths.WaypointSet, error) { return meets(false, schema.EdgeValue(edge)) },
	}
}
