package physical_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// dice draws tiny graphs, whose bounds are nearly reached, and statements on them.
type dice struct {
	*rand.Rand
	nodes int
}

func (d *dice) pick(options ...string) string { return options[d.IntN(len(options))] }

func (d *dice) key() string { return fmt.Sprintf("'n%d'", d.IntN(d.nodes)) }

func edgeText(from int, edgeType string, to int) string {
	return fmt.Sprintf("MATCH (a {_key: 'n%d'}), (b {_key: 'n%d'}) CREATE (a)-[:%s {w: %d}]->(b);\n", from, to, edgeType, (from+to)%3)
}

// graph has the types S, which is dense or has a hub, and P, which gives each node at most one parent.
func (d *dice) graph() string {
	var text strings.Builder
	labels := [][]string{{":A"}, {":A", ":A:B"}, {":A", ":B", ":A:B", ""}}[d.IntN(3)]
	for v := range d.nodes {
		fmt.Fprintf(&text, "CREATE (%s {_key: 'n%d', p: %d});\n", d.pick(labels...), v, d.IntN(3))
	}
	shape, copies, isTree := d.IntN(4), 1+d.IntN(4)/3, d.IntN(2) == 0
	for v := range d.nodes {
		for w := range d.nodes {
			if [...]bool{true, v == 0 || w == 0, d.IntN(2) == 0, v == 0 || w == (v+1)%d.nodes}[shape] {
				text.WriteString(strings.Repeat(edgeText(v, "S", w), 1+(copies-1)*(1-min(1, v+w))))
			}
		}
		if !isTree {
			text.WriteString(strings.Repeat(edgeText(v, "P", (v+1)%d.nodes), 1+(copies-1)*(1-min(1, v))))
		} else if v > 0 {
			text.WriteString(edgeText(v, "P", v-1-d.IntN(min(v, 2))))
		}
	}
	return text.String()
}

func (d *dice) catalog() string {
	var text strings.Builder
	style := d.IntN(5)
	for _, edge := range []string{"-[:S]->", "<-[:S]-", "-[:P]->", "<-[:P]-"} {
		switch style {
		case 0:
			fmt.Fprintf(&text, "CREATE CONSTRAINT FOR ()%s(n) REQUIRE count(n) <= %d;", edge, d.nodes)
		case 1:
			fmt.Fprintf(&text, "CREATE INDEX FOR (:A)%s(n:A) ON (n);", edge)
		case 2:
			fmt.Fprintf(&text, "CREATE INDEX FOR ()%s(n) ON (n) ORDER BY n.p;", edge)
		default:
			fmt.Fprintf(&text, "CREATE INDEX FOR ()%s(n) ON (n);", edge)
		}
	}
	for _, definition := range []string{
		"VIEW s AS MATCH ()-[:S]->()", "INDEX FOR (n:A) ON (n.p)", "INDEX () -> (B, *)", "INDEX (A) -> (B, *)", "INDEX (A, A) -> (A, *)", "INDEX FOR (:A)-[:S]->(n:B) ON (n)",
	} {
		if d.IntN(3) == 0 {
			text.WriteString("CREATE " + definition + ";")
		}
	}
	return text.String()
}

func (d *dice) write() string {
	node := "MATCH (a {_key: " + d.key() + "})"
	return d.pick(edgeText(d.IntN(d.nodes), "S", d.IntN(d.nodes)), edgeText(d.IntN(d.nodes), d.pick("S", "P"), d.IntN(d.nodes)),
		node+"-[e]->() DELETE e", node+" SET a.p = 1, a:B", node+" REMOVE a:A", node+" SET a:A")
}

// statement is a query that is being drawn.
type statement struct {
	*dice
	text      string
	variables []string // nodes
	count     int
}

func (s *statement) old() string {
	return s.pick(s.variables[len(s.variables)-1], s.pick(s.variables...))
}

func (s *statement) name() string {
	s.count++
	return fmt.Sprint("v", s.count)
}

func (s *statement) fresh() string {
	s.variables = append(s.variables, s.name())
	return s.variables[len(s.variables)-1]
}

func (s *statement) edge(inside string) string {
	return fmt.Sprintf(s.pick("-[%s]->", "-[%s]->", "<-[%s]-", "-[%s]-"), inside)
}

func (s *statement) types() string { return s.pick(":S", ":S", ":S", ":P", ":S|P") }

func (s *statement) label() string { return s.pick("", "", "", "", ":A", ":B") }

// probe is a pattern from a node that binds nothing.
func (s *statement) probe(from string) string {
	return "(" + from + ")" + s.edge(s.types()) + "(" + s.label() + ")" + s.pick("", "-[:P]->()")
}

func (s *statement) pattern() string {
	from := "(" + s.old() + s.label() + ")"
	switch s.IntN(8) {
	case 0, 1:
		return from + s.edge(s.types()+s.pick("*1..2", "*0..1", "*2", "*1..3")) + "(" + s.pick(s.old(), s.fresh(), s.old()) + ")"
	case 2:
		return from + "-[:P" + s.pick("*", "*0..") + "]->(" + s.pick(s.old(), s.fresh()) + ")"
	case 3:
		return from + s.edge(s.types()) + "(" + s.fresh() + s.label() + ")" + s.edge(s.types()) + "(" + s.pick(s.old(), s.fresh()) + s.label() + ")"
	}
	return from + s.edge(s.types()) + "(" + s.fresh() + s.label() + ")"
}

func (s *statement) addMatch(keyword string) {
	before := len(s.variables)
	text := s.pattern()
	s.variables = append(s.variables[:before], slices.DeleteFunc(s.variables[before:], func(v string) bool { return !strings.Contains(text, "("+v) })...)
	s.text += keyword + text
}

func (s *statement) addClause() {
	from := s.old()
	switch s.IntN(14) {
	case 0:
		s.addMatch(" OPTIONAL MATCH ")
	case 1, 2:
		s.variables = slices.Compact([]string{s.old(), from})
		s.text += " WITH DISTINCT " + strings.Join(s.variables, ", ")
	case 3:
		s.text += " WITH * " + s.pick("", "ORDER BY "+from+".p ") + "LIMIT " + s.pick("1", "3", "$n")
	case 4, 5:
		s.addCollect(from)
	case 6:
		s.text += " UNWIND " + s.pick("[1, 2]", "$list", "[1] + $list", "[(:A {_key: 'n0'})-[:S]->(x) | x.p]", "["+s.probe(from)+" | 1]") + " AS " + s.name()
	case 7:
		edge := s.name()
		s.text += " MATCH (" + from + ")" + s.edge(edge+s.types()) + "(" + s.fresh() + ") WITH *, " + edge + ".w AS " + s.name() + " ORDER BY " + edge + ".w"
	case 8:
		s.text += " WITH * WHERE " + s.pick("", "NOT ") + "EXISTS { " + s.probe(from) + " }"
	case 9:
		path := s.name()
		s.text += " MATCH " + path + " = " + fmt.Sprintf(s.pick("%s", "shortestPath(%s)", "allShortestPaths(%s)"),
			"("+from+")"+s.edge(":S*1..2")+"("+s.pick(s.fresh(), s.old())+")")
		s.variables[len(s.variables)-1] = s.name()
		s.text += " UNWIND nodes(" + path + ") AS " + s.variables[len(s.variables)-1]
	default:
		s.addMatch(" MATCH ")
	}
}

func (s *statement) addCollect(item string) {
	list, key := s.name(), s.old()
	s.text, s.variables = s.text+" WITH collect("+s.pick("", "DISTINCT ")+item+") AS "+list, nil
	if s.IntN(2) == 0 {
		s.text, s.variables = s.text+", "+key, []string{key}
	}
	switch s.IntN(4) {
	case 0:
		s.text += " WITH *, [x IN " + list + " WHERE " + s.probe("x") + "] AS " + list + "f UNWIND " + list + "f AS " + s.fresh()
	case 1:
		v := s.fresh()
		s.text += " MATCH (" + v + ") WHERE " + v + " IN " + list
	default:
		s.text += " UNWIND " + s.pick(list, list, list+"[..2]", list+" + "+list) + " AS " + s.fresh()
	}
}

// query ends, more often than not, in a step that takes one read for each row, or for each repeat of one.
func (d *dice) query() string {
	s := &statement{dice: d}
	v := s.fresh()
	s.text = "MATCH (" + v + d.pick(" {_key: "+d.key()+"})", " {_key: 'n0'})", ":A {_key: 'n0'})", ":A {p: 1})", ":A) WHERE "+v+".p IN $list", ":B)",
		") WHERE "+v+"._key IN ['n0', 'n1', 'n2']") + " WITH *"
	for range 1 + d.IntN(4) {
		s.addClause()
	}
	all := strings.Join(s.variables, "._key, ") + "._key"
	meter := " MATCH (z {_key: toString(" + s.old() + "._key)}) RETURN z.p, "
	if d.IntN(3) > 0 {
		meter = " RETURN EXISTS { (" + s.old() + ")-[:P]->() }, "
	}
	return s.text + d.pick(" RETURN "+all, " RETURN DISTINCT "+all, " WITH * SKIP 0"+meter+all, " WITH * SKIP 0"+meter+all,
		" WITH collect("+s.old()+") AS l UNWIND l AS y RETURN EXISTS { (y)-[:P]->() }",
		" RETURN "+all+" UNION ALL MATCH (z {_key: 'n1'})-[:S]->(y) RETURN "+strings.Join(aliases(s.variables), ", "))
}

func aliases(variables []string) (columns []string) {
	for _, v := range variables {
		columns = append(columns, "y._key AS `"+v+"._key`")
	}
	return columns
}
