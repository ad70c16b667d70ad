package index

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// lookup finds candidates for a pattern node with no help from another: by key, by
// indexed properties, or as all of a label.
type lookup struct {
	table  *Index            // nil for the key
	values *schema.Condition // = or IN
	ranges []*schema.Condition
	tuple  []*schema.Condition // an = for each property of a table on several
}

func (s *lookup) isWholeLabel() bool { return s.values == nil && s.ranges == nil && s.tuple == nil }

// equalities returns a condition = for each of some properties, or nil if the node lacks one.
func equalities(node *schema.PatternNode, properties []string) (tuple []*schema.Condition) {
	for _, property := range properties {
		i := slices.IndexFunc(node.Conditions, func(c schema.Condition) bool {
			return c.Expression == "" && c.Property == property && c.Op == schema.OpEqual
		})
		if i < 0 {
			return nil
		}
		tuple = append(tuple, &node.Conditions[i])
	}
	return tuple
}

func (x *Index) counts(node *schema.PatternNode) bool {
	return x.Label == "" || slices.Contains(node.Labels, x.Label)
}

func lookupsOf(node *schema.PatternNode, all []*Index) (lookups []lookup) {
	onProperty := func(table *Index, property string) {
		var ranges []*schema.Condition
		for i := range node.Conditions {
			switch c := &node.Conditions[i]; {
			case c.Expression != "" || c.Property != property:
			case c.Op == schema.OpEqual || c.Op == schema.OpIn:
				lookups = append(lookups, lookup{table: table, values: c})
			case c.Op >= schema.OpLess && c.Op <= schema.OpGreaterOrEqual:
				ranges = append(ranges, c)
			}
		}
		if table != nil && ranges != nil {
			lookups = append(lookups, lookup{table: table, ranges: ranges})
		}
	}
	onProperty(nil, schema.KeyProperty)
	for _, x := range all {
		switch {
		case len(x.Members) > 0 || x.Type != "" || !x.counts(node):
		case x.layout() == tupleLayout:
			if tuple := equalities(node, x.Properties); tuple != nil {
				lookups = append(lookups, lookup{table: x, tuple: tuple})
			}
		case x.Property == "":
			lookups = append(lookups, lookup{table: x})
		default:
			onProperty(x, x.Property)
		}
	}
	return lookups
}

// unbounded is more than any bound, saturated ones included.
const unbounded = math.MaxUint64

// rows returns how many rows the look-up reads at most, or unbounded. Parameters that
// vary from row to row have no value yet.
func (s *lookup) rows(params schema.Params, varies func(param string) bool) uint64 {
	switch {
	case s.ranges != nil:
		return s.integersInRange(params, varies)
	case s.values == nil || s.values.Op == schema.OpEqual:
		return 1
	case varies(s.values.Param):
		return unbounded
	}
	return uint64(len(s.values.Operand(params).List()))
}

func (s *lookup) integersInRange(params schema.Params, varies func(param string) bool) uint64 {
	var low, high int64 = math.MinInt64, math.MaxInt64
	var hasLow, hasHigh bool
	for _, c := range s.ranges {
		if varies(c.Param) {
			continue
		}
		limit := c.Operand(params)
		if !limit.IsNumber() || !(math.Abs(limit.Float()) < 1<<63) && limit.Kind() == schema.KindFloat {
			continue
		}
		nearest := limit.Int()
		if limit.Kind() == schema.KindFloat {
			nearest = int64(limit.Float())
		}
		passes := c.Op.Apply(schema.IntValue(nearest), limit).Bool()
		if c.Op >= schema.OpGreater {
			if !passes && nearest < math.MaxInt64 {
				nearest++
			}
			low, hasLow = max(low, nearest), true
		} else {
			if !passes && nearest > math.MinInt64 {
				nearest--
			}
			high, hasHigh = min(high, nearest), true
		}
	}
	switch {
	case !hasLow || !hasHigh:
		return unbounded
	case low > high:
		return 0
	}
	return saturate.Add(uint64(high-low), 1)
}

// known returns what the look-up looks for.
func (s *lookup) known() (node schema.PatternNode) {
	if s.table != nil && s.table.Label != "" {
		node.Labels = []string{s.table.Label}
	}
	for _, c := range slices.Concat(s.ranges, s.tuple, []*schema.Condition{s.values}) {
		if c != nil {
			node.Conditions = append(node.Conditions, *c)
		}
	}
	return node
}

// expected guesses how many candidates the look-up finds.
func (s *lookup) expected(sum summary, rows uint64) float64 {
	mean := float64(sum.entries) / float64(max(1, sum.rows))
	switch {
	case s.ranges != nil:
		return min(float64(rows)*mean, float64(sum.entries)/float64(2*len(s.ranges)+1))
	case rows == unbounded:
		return 10 * mean
	}
	return float64(rows) * mean
}

func (s *lookup) summary(tx *store.Tx) summary {
	if s.table == nil {
		return summary{longest: 1, rows: 1, entries: 1}
	}
	return s.table.summary(tx)
}

// Origin returns the best look-up of the candidates of u by key or in an index,
// bounded or not, with a description. It is nil if the labels are as good.
func Origin(b *source.Binding, u int, all []*Index, varies func(param string) bool) (origin *source.Lookup, description string) {
	run := b.Run
	least, _ := b.Labelled(u).Estimate()
	var best *lookup
	for _, s := range lookupsOf(&b.Nodes[u], all) {
		if s.isWholeLabel() {
			continue
		}
		// A look-up by value is never worse than a scan, however few nodes there are now.
		size := s.expected(s.summary(run.Tx), s.rows(run.Env.Params, varies))
		if size < least || best == nil && (s.tuple != nil || s.values != nil && s.values.Op == schema.OpEqual) {
			best, least = &s, size
		}
	}
	if b.Mode.Simulates() {
		if origin, description = rangeOrigin(b, u, all, varies, least); origin != nil {
			return origin, description
		}
	}
	if best == nil {
		return nil, ""
	}
	return b.Lookup(best.known(), least, &finder{lookup: best, run: run}), best.title()
}

func (s *lookup) title() string {
	if s.table == nil {
		return "key"
	}
	return s.table.Title()
}
