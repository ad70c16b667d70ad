package paths

import (
	"iter"
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// Route is a trail that is wanted between two nodes.
type Route struct {
	Start, End uint32
	Length     Length
	// Edges is a shortest path to begin with, of any length, and the trail once it has been found.
	Edges []schema.EdgeID

	graph    avoiding
	search   *Search
	prefixes *Trails
}

// NewRoute returns a route that will be sought in a space.
func NewRoute(space *Space) *Route {
	r := &Route{graph: avoiding{Graph: space.Graph, edges: map[schema.EdgeID]bool{}}}
	space = &Space{&r.graph, space.Budget, space.Undirected}
	r.search, r.prefixes = NewSearch(space, false), NewTrails(space)
	r.search.TwoSided, r.search.Cycles = true, true
	return r
}

// avoiding is a graph without some edges.
type avoiding struct {
	Graph
	edges map[schema.EdgeID]bool
}

func (a *avoiding) AppendEdges(dst []schema.EdgeID, node uint32, backward bool, at Position) ([]schema.EdgeID, Position, error) {
	all, next, err := a.Graph.AppendEdges(dst, node, backward, at)
	kept := slices.DeleteFunc(all[len(dst):], func(edge schema.EdgeID) bool { return a.edges[edge] })
	return all[:len(dst)+len(kept)], next, err
}

func (a *avoiding) set(edges []schema.EdgeID, avoided bool) {
	for _, edge := range edges {
		if avoided {
			a.edges[edge] = true
		} else {
			delete(a.edges, edge)
		}
	}
}

// Router finds trails for several routes such that no edge is in two of them. The zero value is ready.
//
// Each route takes a shortest path. Where two share an edge, one of them must do without it, and both choices
// are tried. That is exponential at worst, as the problem is hard, but shortest paths seldom clash, and
// an edge that both need ends the search at once.
type Router struct{ userOf map[schema.EdgeID]*Route }

// Separate reports whether there are such trails that also avoid the taken edges, and leaves them in the routes.
func (s *Router) Separate(routes []*Route, taken []schema.EdgeID) (bool, error) {
	return s.route(routes, taken, false)
}

// Find is [Router.Separate] for routes that have no path to begin with.
func (s *Router) Find(routes []*Route, taken []schema.EdgeID) (bool, error) {
	return s.route(routes, taken, true)
}

func (s *Router) route(routes []*Route, taken []schema.EdgeID, afresh bool) (ok bool, err error) {
	for _, r := range routes {
		clear(r.graph.edges)
		r.graph.set(taken, true)
		if afresh || len(r.Edges) < r.Length.Min || slices.ContainsFunc(r.Edges, func(edge schema.EdgeID) bool { return r.graph.edges[edge] }) {
			if ok, err = r.find(); !ok {
				return false, err
			}
		}
	}
	if blocked, err := s.shareABridge(routes); blocked || err != nil {
		return false, err
	}
	return s.resolve(routes)
}

// shareABridge reports whether two routes both need some edge. Their other clashes could be resolved in countless ways, all in vain.
func (s *Router) shareABridge(routes []*Route) (needed bool, err error) {
	for edge, rivals := range s.clashes(routes) {
		if needed, err = rivals[0].needs(edge); needed && err == nil {
			needed, err = rivals[1].needs(edge)
		}
		if needed || err != nil {
			break
		}
	}
	return needed, err
}

func (r *Route) needs(edge schema.EdgeID) (bool, error) {
	before := r.Edges
	r.Edges, r.graph.edges[edge] = nil, true
	ok, err := r.find()
	r.Edges = before
	delete(r.graph.edges, edge)
	return !ok, err
}

func (s *Router) resolve(routes []*Route) (bool, error) {
	var edge schema.EdgeID
	var rivals []*Route
	for edge, rivals = range s.clashes(routes) {
		break
	}
	for _, r := range rivals {
		before := r.Edges
		r.Edges, r.graph.edges[edge] = nil, true
		ok, err := r.find()
		if ok {
			ok, err = s.resolve(routes)
		}
		if ok || err != nil {
			return ok, err
		}
		r.Edges = before
		delete(r.graph.edges, edge)
	}
	return rivals == nil, nil
}

// clashes gives each edge that two routes share, with those two.
func (s *Router) clashes(routes []*Route) iter.Seq2[schema.EdgeID, []*Route] {
	return func(yield func(schema.EdgeID, []*Route) bool) {
		if clear(s.userOf); s.userOf == nil {
			s.userOf = map[schema.EdgeID]*Route{}
		}
		for _, r := range routes {
			for _, edge := range r.Edges {
				if other := s.userOf[edge]; other != nil && !yield(edge, []*Route{r, other}) {
					return
				}
				s.userOf[edge] = r
			}
		}
	}
}

// find seeks one trail of the route's length. If the shortest is too short, a longer one is
// some first Min edges and then a shortest path that avoids those.
func (r *Route) find() (ok bool, err error) {
	r.Edges = r.Edges[:0]
	if ok, err = r.appendShortest(r.Start, r.Length); !ok || len(r.Edges) >= r.Length.Min {
		return ok, err
	}
	defer r.prefixes.Reset()
	for r.prefixes.From(r.Start, Length{r.Length.Min, r.Length.Min}); ; {
		node, more, err := r.prefixes.Next()
		if !more {
			return false, err
		}
		r.Edges = r.prefixes.AppendPath(r.Edges[:0])
		r.graph.set(r.Edges, true)
		ok, err = r.appendShortest(node, Length{0, r.Length.Max - r.Length.Min})
		if r.graph.set(r.Edges[:r.Length.Min], false); ok || err != nil {
			return ok, err
		}
	}
}

func (r *Route) appendShortest(start uint32, length Length) (ok bool, err error) {
	defer r.search.Reset()
	if err = r.search.Between(start, r.End, length); err == nil {
		_, ok, err = r.search.Next()
	}
	if ok {
		r.Edges = r.search.AppendPath(r.Edges)
	}
	return ok, err
}
