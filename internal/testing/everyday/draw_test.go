package everyday

import (
	"fmt"
	"strings"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/indextest"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/schema"
)

// draw makes one statement. Its values are parameters, so that the same text comes again with others.
// The labels Fan and Film and the property n are those that the file of format 1 has.
type draw struct {
	randomized.Source
	params gstore.Params
}

const hubs, mostKeys = 4, 160

func pick[T any](d *draw, items ...T) T { return randomized.Pick(d.Source, items) }

func (d *draw) param(v schema.Value) string {
	name := fmt.Sprint("p", len(d.params))
	d.params[name] = v.Go(nil)
	return "$" + name
}

func (d *draw) value() schema.Value {
	switch {
	case d.OneIn(10):
		return schema.Value{}
	case d.OneIn(2):
		return schema.IntValue(d.Int64N(4))
	}
	return indextest.Value(d.Source)
}

// key favours the first few nodes, which so become hubs with loops and parallel edges.
func (d *draw) key() schema.Value {
	return schema.StringValue(randomized.Key(d.IntN(pick(d, hubs, mostKeys))))
}

func (d *draw) operand(property string) schema.Value {
	if strings.HasSuffix(property, "_key") && !d.OneIn(20) {
		return pick(d, d.key(), schema.StringValue(randomized.Key(d.IntN(hubs))))
	}
	if d.OneIn(2) {
		return schema.IntValue(1 + d.Int64N(2))
	}
	return d.value()
}

func (d *draw) compareWith(property string, op schema.Op, v schema.Value) condition {
	return condition{property + " " + op.String() + " " + d.param(v), func(_ *graph, m binding) bool { return op.Apply(m.get(property), v).Bool() }}
}

func (d *draw) equal(property string) condition {
	return d.compareWith(property, schema.OpEqual, d.operand(property))
}

func (d *draw) in(property string) condition {
	items := make([]schema.Value, pick(d, 0, 1, 1, 1, 2, 3, 6))
	for i := range items {
		items[i] = d.operand(property)
	}
	return d.compareWith(property, schema.OpIn, schema.ListValue(items))
}

// inMostKeys has more nodes than a merge keeps cursors for.
func (d *draw) inMostKeys(property string) condition {
	var keys []schema.Value
	for _, i := range d.Perm(mostKeys)[10:] {
		keys = append(keys, schema.StringValue(randomized.Key(i)))
	}
	return d.compareWith(property, schema.OpIn, schema.ListValue(keys))
}

func (d *draw) equalOrIn(property string) condition { return pick(d, d.equal, d.in)(property) }

func (d *draw) prefix(property string) condition {
	prefix := pick(d, "", "a", "a\x00", strings.Repeat("a", 230))
	if strings.HasSuffix(property, "_key") {
		prefix = pick(d, "n1", "n2", "n15")
	}
	return condition{property + " STARTS WITH " + d.param(schema.StringValue(prefix)), func(_ *graph, m binding) bool {
		return m.get(property).Kind() == schema.KindString && strings.HasPrefix(m.get(property).Text(), prefix)
	}}
}

func (d *draw) limit(property string) condition {
	return d.compareWith(property, pick(d, schema.OpLess, schema.OpLessOrEqual, schema.OpGreater, schema.OpGreaterOrEqual), d.operand(property))
}

func (d *draw) inRange(property string) condition {
	switch d.IntN(6) {
	case 0:
		return d.prefix(property)
	case 1:
		op := pick(d, schema.OpIsNull, schema.OpIsNotNull)
		return condition{property + " " + op.String(), func(_ *graph, m binding) bool { return op.Apply(m.get(property), schema.Value{}).Bool() }}
	case 2:
		return and(d.limit(property), d.limit(property))
	}
	return d.limit(property)
}

// after is the condition of a page by key.
func (d *draw) after(first, second string) condition {
	op, v := pick(d, schema.OpLess, schema.OpGreater), d.value()
	beyond := d.compareWith(first, op, v)
	tie := condition{strings.Replace(beyond.text, op.String(), "=", 1), func(_ *graph, m binding) bool { return schema.OpEqual.Apply(m.get(first), v).Bool() }}
	return or(beyond, and(tie, d.compareWith(second, op, d.operand(second))))
}

func (d *draw) maybe(p pattern, c func(string) condition, property string) pattern {
	if d.OneIn(2) {
		return p
	}
	return p.where(c(property))
}

// page sorts a query by its first columns, mostly all in one direction, and takes some of its rows.
func (d *draw) page(q query, keys int) query {
	descending := d.OneIn(2)
	for i, column := range q.columns[:keys] {
		descending = descending != (i > 0 && d.OneIn(4))
		q.text += map[bool]string{true: " ORDER BY ", false: ", "}[i == 0] + column + map[bool]string{true: " DESC"}[descending]
		q.descending = append(q.descending, descending)
	}
	if d.OneIn(3) {
		q.skip = d.IntN(6)
		q.text += " SKIP " + d.param(schema.IntValue(int64(q.skip)))
	}
	q.limit = pick(d, 0, 1, 2, 3, 5, 5, 8, 8, 20, 90)
	q.text += " LIMIT " + d.param(schema.IntValue(int64(q.limit)))
	return q
}

func (d *draw) properties() string {
	return "{n: " + d.param(d.value()) + ", m: " + d.param(d.value()) + "}"
}

func (d *draw) node(variable string) string {
	return "(" + variable + " {_key: " + d.param(d.key()) + "})"
}

func (d *draw) putNode(key schema.Value) string {
	return "MERGE (x {_key: " + d.param(key) + "}) SET x:" + pick(d, "Fan", "Fan", "Film", "Fan:Film") + ", x += " + d.properties()
}

// addEdge keeps the edges of type S to Fans and Films, so that their labels are implied until some write takes one away.
func (d *draw) addEdge() string {
	edgeType := pick(d, "R", "R", "R", "S", "S")
	labels := map[string]string{"S": " WHERE x:Fan AND y:Film"}[edgeType]
	return "MATCH " + d.node("x") + ", " + d.node("y") + labels + " CREATE (x)-[:" + edgeType + " " + d.properties() + "]->(y)"
}

func (d *draw) write() string {
	switch d.IntN(12) {
	case 0, 1, 2:
		return d.putNode(d.key())
	case 3:
		return "MATCH " + d.node("x") + " REMOVE x:" + pick(d, "Fan", "Film")
	case 4:
		return "MATCH (x {_key: " + d.param(schema.StringValue(randomized.Key(hubs+d.IntN(mostKeys)))) + "}) DETACH DELETE x"
	case 5:
		return "MATCH " + d.node("x") + "-[r]->" + d.node("y") + " WITH r LIMIT 2 DELETE r"
	case 6, 7:
		return "MATCH " + d.node("x") + "-[r]-() WITH r LIMIT 3 SET r += " + d.properties()
	}
	return d.addEdge()
}
