package index

import (
	"bytes"
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// lookup finds candidates for a pattern node with no help from another: by key, by an
// indexed property, or as all of a label.
type lookup struct {
	table  *Index            // nil for the key
	values *schema.Condition // = or IN
	ranges []*schema.Condition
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
		case len(x.Members) > 0 || !x.counts(node):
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

// find appends the candidates to dst, in any order and perhaps more than once. Unless
// the look-up is exact, they may include nodes that fail its conditions.
func (s *lookup) find(dst []uint32, run *source.Run) []uint32 {
	tx := run.Tx
	switch {
	case s.ranges != nil:
		return s.findInRange(dst, run)
	case s.values == nil:
		if s.table.label.known {
			for id, end := range tx.Labelled(s.table.label.id, 0) {
				for ; id < end; id++ {
					dst = append(dst, id)
				}
			}
		}
		return dst
	case s.values.Op == schema.OpEqual:
		return s.findValue(dst, tx, s.values.Operand(run.Env.Params))
	default:
		list := s.values.Operand(run.Env.Params)
		if list.Kind() != schema.KindList && !list.IsNull() {
			run.Meter.Fail(expr.WrongType("IN", expr.List, list))
		}
		for _, v := range list.List() {
			if dst = s.findValue(dst, tx, v); run.Meter.Stop(8) {
				break
			}
		}
	}
	return dst
}

// known returns what the look-up looks for.
func (s *lookup) known() (node schema.PatternNode) {
	if s.table != nil && s.table.Label != "" {
		node.Labels = []string{s.table.Label}
	}
	for _, c := range append(slices.Clip(s.ranges), s.values) {
		if c != nil {
			node.Conditions = append(node.Conditions, *c)
		}
	}
	return node
}

// exact reports whether find gives only what the look-up looks for. Keys cannot tell that
// NaN, or a list that holds null, does not equal itself.
func (s *lookup) exact(params schema.Params) bool {
	equalsItself := func(v schema.Value) bool { return schema.OpEqual.Apply(v, v).Bool() }
	switch {
	case s.table == nil || s.values == nil && s.ranges == nil:
		return true
	case s.values != nil:
		return equalsItself(s.values.Operand(params))
	}
	return !slices.ContainsFunc(s.ranges, func(c *schema.Condition) bool {
		return !ordersByKey(c.Operand(params)) || !equalsItself(c.Operand(params))
	})
}

func (s *lookup) findValue(dst []uint32, tx *store.Tx, v schema.Value) []uint32 {
	if s.table != nil {
		return s.table.sets(tx).Append(dst, appendValueKey(make([]byte, 0, 64), v))
	}
	if id, found := tx.Lookup(v.Text()); found {
		return append(dst, id)
	}
	return dst
}

func (s *lookup) findInRange(dst []uint32, run *source.Run) []uint32 {
	// Keys of one kind share their first byte. Long ones are hashed, and come after all others.
	var from, to []byte
	for _, c := range s.ranges {
		limit := c.Operand(run.Env.Params)
		if limit.IsNull() {
			return dst
		}
		if !ordersByKey(limit) {
			continue
		}
		key := limit.AppendKey(nil)
		low, high := key[:1], []byte{key[0] + 1}
		if limit.IsNumber() {
			high = schema.FloatValue(math.NaN()).AppendKey(nil) // it sorts last, and is in no range
		}
		switch c.Op {
		case schema.OpGreater:
			low = slices.Concat(key, []byte{0})
		case schema.OpGreaterOrEqual:
			low = key
		case schema.OpLess:
			high = key
		default:
			high = slices.Concat(key, []byte{0})
		}
		if bytes.Compare(low, from) > 0 {
			from = low
		}
		if to == nil || bytes.Compare(high, to) < 0 {
			to = high
		}
	}
	sets := s.table.sets(run.Tx)
	for key := range s.table.sets(run.Tx).Keys(from) {
		if to != nil && bytes.Compare(key, to) >= 0 || run.Meter.Stop(8) {
			break
		}
		dst = sets.Append(dst, key)
	}
	return dst
}

func ordersByKey(v schema.Value) bool { return v.IsNumber() || v.Kind() == schema.KindDate }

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
		if s.values == nil && s.ranges == nil {
			continue
		}
		// A look-up by value is never worse than a scan, however few nodes there are now.
		size := s.expected(s.summary(run.Tx), s.rows(run.Env.Params, varies))
		if size < least || best == nil && s.values != nil && s.values.Op == schema.OpEqual {
			best, least = &s, size
		}
	}
	if best == nil {
		return nil, ""
	}
	return b.Lookup(best.known(), least, func(dst []uint32) ([]uint32, bool) {
		return best.find(dst, run), best.exact(run.Env.Params)
	}), best.title()
}

func (s *lookup) title() string {
	if s.table == nil {
		return "key"
	}
	return s.table.Title()
}
