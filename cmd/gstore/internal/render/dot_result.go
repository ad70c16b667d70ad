package render

import (
	"errors"
	"io"
	"maps"
	"slices"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/files/graphfile"
	"github.com/gstore-db/gstore/schema"
)

// ErrNothingToDraw means that a result has values, but no node, edge or path among them.
var ErrNothingToDraw = errors.New("the result has nothing to draw: return nodes, edges or paths, or use RETURN MATCHES")

// WriteDOT draws the nodes, edges and paths of a result, each once, or the rows of RETURN MATCHES.
func WriteDOT(w io.Writer, rows Rows) error {
	p := picture{nodeAt: map[string]int{}, drawn: map[edgeName]bool{}}
	matches := slices.Equal(rows.Columns(), []string{"variable", "node", "target"})
	for rows.Next() {
		if row := rows.Values(); !matches || !p.addMatch(row) {
			p.add(row)
		}
	}
	if err := rows.Err(); err != nil {
		return err
	}
	if p.passedOver && len(p.nodes) == 0 {
		return ErrNothingToDraw
	}
	return graphfile.WriteDOT(w, graphfile.Graph{Nodes: slices.Values(p.nodes), Edges: slices.Values(p.edges)})
}

type picture struct {
	nodes      []schema.NodeRecord
	edges      []schema.EdgeRecord
	nodeAt     map[string]int
	drawn      map[edgeName]bool
	passedOver bool // there was a value that cannot be drawn
}

type edgeName struct {
	source, edgeType, target string
	ordinal                  uint32
}

// node returns the node with this key, which is bare if it is new.
func (p *picture) node(key string) *schema.NodeRecord {
	if _, known := p.nodeAt[key]; !known {
		p.nodeAt[key], p.nodes = len(p.nodes), append(p.nodes, schema.NodeRecord{Key: key})
	}
	return &p.nodes[p.nodeAt[key]]
}

func (p *picture) add(x any) {
	switch x := x.(type) {
	case nil:
	case gstore.Node:
		*p.node(x.Key) = schema.NodeRecord{Key: x.Key, Labels: x.Labels, Properties: stored(x.Properties).Map()}
	case gstore.Edge:
		if name := (edgeName{x.Source, x.Type, x.Target, x.Ordinal}); !p.drawn[name] {
			p.node(x.Source)
			p.node(x.Target)
			p.drawn[name] = true
			p.edges = append(p.edges, schema.EdgeRecord{Source: x.Source, Type: x.Type, Target: x.Target, Properties: stored(x.Properties).Map()})
		}
	case gstore.Path:
		for i, node := range x.Nodes {
			if p.add(node); i > 0 {
				p.add(x.Edges[i-1])
			}
		}
	case []any:
		for _, item := range x {
			p.add(item)
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(x)) {
			p.add(x[name])
		}
	default:
		p.passedOver = true
	}
}

// addMatch draws a row of RETURN MATCHES under its variable, and reports whether it is one.
func (p *picture) addMatch(row []any) bool {
	variable, hasVariable := row[0].(string)
	key, hasKey := row[1].(string)
	if !hasVariable || !hasKey {
		return false
	}
	if target, isEdge := row[2].(string); isEdge {
		p.add(gstore.Edge{Source: key, Type: variable, Target: target})
		return true
	}
	node := p.node(key)
	if earlier := node.Properties.Get("matches"); !earlier.IsNull() {
		variable = earlier.Text() + ", " + variable
	}
	node.Properties = schema.Fields{{Name: "matches", Value: schema.StringValue(variable)}}
	return true
}
