package render

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/files/dot"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/schema"
)

// ErrNothingToDraw means that a result has values, but no node, edge or path among them.
var ErrNothingToDraw = errors.New("the result has nothing to draw: return nodes, edges or paths, or use RETURN MATCHES")

// WriteDOT draws the nodes, edges and paths of a result, each once, or the rows of RETURN MATCHES.
// The drawing is held until the last row, and refused if it takes more than maxMemory, unless that is 0 or less.
func WriteDOT(ctx context.Context, w io.Writer, rows Rows, maxMemory int64) error {
	p := subgraph{nodeAt: map[string]int{}, drawn: map[edgeName]bool{}}
	p.check = func() error {
		if maxMemory > 0 && p.bytes > maxMemory {
			return fmt.Errorf("%w: the drawing needs more than the memory limit; raise the limit, or draw less", gstore.ErrRefused)
		}
		return context.Cause(ctx)
	}
	matches := slices.Equal(rows.Columns(), []string{"variable", "node", "target"})
	for p.err == nil && rows.Next() {
		if row := rows.Values(); !matches || !p.addMatch(row) {
			p.add(row)
		}
	}
	if err := cmp.Or(rows.Err(), p.err); err != nil {
		return err
	}
	if p.passedOver && len(p.nodes) == 0 {
		return ErrNothingToDraw
	}
	out := output{ctx: ctx, w: w}
	if err := dot.Write(&out, ingest.Graph{Nodes: slices.Values(p.nodes), Edges: slices.Values(p.edges)}); err != nil {
		return err
	}
	return out.flush()
}

type subgraph struct {
	nodes      []schema.NodeRecord
	edges      []schema.EdgeRecord
	nodeAt     map[string]int
	drawn      map[edgeName]bool
	passedOver bool // there was a value that cannot be drawn

	bytes int64
	check func() error
	err   error
}

// hold counts a new node or edge, or the properties of a node that was bare.
func (p *subgraph) hold(key string, properties schema.Fields) schema.Fields {
	const elementBytes = 256
	if p.bytes += elementBytes + int64(len(key)) + expr.Size(schema.MapValue(properties)); p.err == nil {
		p.err = p.check()
	}
	return properties
}

type edgeName struct {
	source, edgeType, target string
	ordinal                  uint32
}

// node returns the node with this key, which is bare if it is new.
func (p *subgraph) node(key string) *schema.NodeRecord {
	if _, known := p.nodeAt[key]; !known {
		p.hold(key, nil)
		p.nodeAt[key], p.nodes = len(p.nodes), append(p.nodes, schema.NodeRecord{Key: key})
	}
	return &p.nodes[p.nodeAt[key]]
}

func (p *subgraph) add(x any) {
	switch x := x.(type) {
	case nil:
	case gstore.Node:
		node, properties := p.node(x.Key), storedValue(x.Properties).Map()
		if len(node.Properties) == 0 && len(properties) > 0 {
			p.hold("", properties)
		}
		node.Labels, node.Properties = x.Labels, properties
	case gstore.Edge:
		if name := (edgeName{x.Source, x.Type, x.Target, x.Ordinal}); !p.drawn[name] {
			p.node(x.Source)
			p.node(x.Target)
			p.drawn[name] = true
			p.edges = append(p.edges, schema.EdgeRecord{Source: x.Source, Type: x.Type, Target: x.Target, Properties: p.hold(x.Source+x.Target, storedValue(x.Properties).Map())})
		}
	case gstore.Path:
		for i, node := range x.Nodes {
			if p.add(node); i > 0 {
				p.add(x.Edges[i-1])
			}
		}
	case []any:
		for _, item := range x {
			if p.err == nil {
				p.add(item)
			}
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
func (p *subgraph) addMatch(row []any) bool {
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
