package everyday

import (
	"strings"

	"github.com/gstore-db/gstore/schema"
)

const indexes = `
	CREATE INDEX by_n FOR (a:Fan) ON (a.n);
	CREATE INDEX two FOR (a:Film) ON (a.n, a.m);
	CREATE INDEX edges FOR ()-[e:S]-() ON (e.n, e.m);
	CREATE INDEX near FOR (:Fan)-[:R]->(b:Fan) ON (b) ORDER BY b.n;
	CREATE INDEX by_edge FOR (:Film)-[e:R]-(b) ON (b) ORDER BY e.n, e.m`

// accessPath is a kind of query, and the words by which a plan shows that it is answered in the way under test.
type accessPath struct {
	name, shows string
	// old says that the indexes of the file of format 1 are enough.
	old  bool
	draw func(d *draw) query
}

var (
	fans, films    = nodes("Fan"), nodes("Film")
	fanToFan       = edges("Fan", "-[e:R]->", "Fan")
	aroundFilm     = edges("Film", "-[e:R]-", "")
	noKeys, perKey = []string{}, []string{"a._key"}
)

func anyArrow(d *draw) string {
	return pick(d, "-[e:R]->", "<-[e:R]-", "-[e:R]-", "-[e:S]->", "<-[e:S]-", "-[e:S]-")
}

var accessPaths = []accessPath{
	{"order", "by index by_n, ", true, func(d *draw) query {
		return d.page(d.maybe(fans, pick(d, d.inRange, d.inRange, d.in), "a.n").returning("a.n", "a._key"), 1)
	}},
	{"order with a filter", "in the order of a.n", true, func(d *draw) query {
		return d.page(fans.where(d.inRange("a.m")).returning("a.n", "a._key"), 1)
	}},
	{"part of an order", "moves on", true, func(d *draw) query {
		return d.page(d.maybe(fans, func(p string) condition { return d.after(p, "a._key") }, "a.n").returning("a.n", "a._key"), 2)
	}},
	{"groups in order", "moves on", true, func(d *draw) query {
		return d.page(fans.optional(edges("", anyArrow(d), "")).grouped(pick(d, []string{"a.n"}, []string{"a.n", "a._key"}), "count(b)"), 1)
	}},
	{"range", "(a:Fan) by index by_n", true, func(d *draw) query { return fans.where(d.inRange("a.n")).returning("a._key") }},
	{"count of a range", "count (a:Fan) by index by_n", true, func(d *draw) query {
		return fans.where(pick(d, d.inRange, d.equalOrIn)("a.n")).grouped(noKeys, "count(*)")
	}},
	{"extremes", "at the ends of an index", true, func(d *draw) query {
		return d.maybe(fans, d.inRange, pick(d, "a.n", "a.m")).grouped(noKeys, "min(a.n)", "max(a.n)")
	}},
	{"keys", "by key", true, func(d *draw) query {
		return d.page(nodes(pick(d, "", "Fan")).where(d.inRange("a._key")).returning("a._key", "a.n"), d.IntN(2))
	}},
	{"alternatives", " or ", true, func(d *draw) query {
		return fans.where(or(d.equalOrIn("a._key"), pick(d, d.equalOrIn, d.prefix)("a.n"))).returning("a._key")
	}},
	{"ids", "by id", true, func(d *draw) query {
		q := nodes("").where(d.in("a._key")).returning("a._key")
		q.text = strings.Replace(q.text, "RETURN", "WITH collect(id(a)) AS ids MATCH (a) WHERE id(a) IN ids + ids + [-1, 0.5, 1e9, null, 'x'] RETURN", 1)
		return q
	}},
	{"several properties", "by index two", false, func(d *draw) query {
		switch d.IntN(3) {
		case 0:
			return d.page(films.where(d.after("a.n", "a.m")).returning("a.n", "a.m", "a._key"), 2)
		case 1:
			return d.page(films.where(and(d.equalOrIn("a.n"), pick(d, d.inRange, d.in)("a.m"))).returning("a.m", "a._key"), d.IntN(2))
		}
		return d.page(d.maybe(films, d.equalOrIn, "a.n").returning("a.n", "a.m", "a._key"), 1+d.IntN(3))
	}},
	{"edges", "by index edges", false, func(d *draw) query {
		p := edges(pick(d, "", "Fan"), pick(d, "-[e:S]->", "<-[e:S]-", "-[e:S]-"), "")
		return d.page(d.maybe(p, pick(d, d.inRange, d.equalOrIn), "e.n").returning("e.n", "e.m", "a._key", "b._key"), 1+d.IntN(2))
	}},
	{"neighbours", "by index near", false, func(d *draw) query {
		return d.page(fanToFan.where(pick(d, d.equalOrIn("a._key"), and(d.equal("a._key"), d.inRange("b.n")))).returning("b.n", "b._key", "e.m"), 1+d.IntN(2))
	}},
	{"neighbours by their edges", "by index by_edge", false, func(d *draw) query {
		owner := d.equalOrIn("a._key")
		if d.OneIn(2) {
			return d.page(aroundFilm.where(and(owner, d.equalOrIn("e.n"))).returning("e.m", "b._key"), 1)
		}
		return d.page(aroundFilm.where(owner).returning("e.n", "e.m", "b._key"), 1+d.IntN(2))
	}},
	{"feed", "merged over all rows", false, func(d *draw) query {
		return d.page(fanToFan.where(pick(d, d.equalOrIn("a.n"), d.in("a._key"), d.inMostKeys("a._key"), d.inMostKeys("a._key"))).returning("b.n", "a._key", "b._key"), 1+d.IntN(2))
	}},
	{"extremes of each row", "at the ends of an index", false, func(d *draw) query {
		totals := pick(d, []string{"max(b.n)"}, []string{"min(b.n)"}, []string{"min(b.n)", "max(b.n)"})
		if d.OneIn(2) {
			return fans.where(d.in("a._key")).optional(d.maybe(fanToFan, d.inRange, "b.n")).grouped(perKey, totals...)
		}
		return fanToFan.where(pick(d, d.in("a._key"), d.inRange("a.n"), and(d.equal("a._key"), d.inRange("b.m")))).grouped(pick(d, perKey, []string{"a.m"}), totals...)
	}},
	{"count of a row", "count (a:Fan)-[e:R]->(b:Fan) by index near", false, func(d *draw) query {
		return fanToFan.where(pick(d, d.equal("a._key"), d.in("a._key"), and(d.equal("a._key"), pick(d, d.inRange, d.equalOrIn)("b.n")))).grouped(noKeys, "count(*)")
	}},
	{"stored counts", "stored count", true, func(d *draw) query {
		return pick(d, fans, nodes(""), pairs("Fan", "Film"), edges("", "-[e:R]->", ""), edges("", "<-[e:S]-", "")).grouped(noKeys, "count(*)")
	}},
	{"degrees", "stored degree", true, func(d *draw) query {
		return nodes("").where(d.equalOrIn("a._key")).optional(edges("", pick(d, anyArrow(d), "-[e:U]->", "-[e:U]-"), "")).grouped(perKey, "count(b)")
	}},
	{"implied labels", "stored", false, func(d *draw) query {
		p := pick(d, edges("Fan", "-[e:U]->", "Film"), edges("Film", "<-[e:U]-", ""), edges("", "<-[e:U]-", "Fan"), edges("", "-[e:U]-", "Fan"))
		return d.maybe(p, d.equal, "a._key").grouped(noKeys, "count(*)")
	}},
	{"expansion", "as far as is needed", true, func(d *draw) query {
		return d.page(edges("", anyArrow(d), "").where(d.equalOrIn("a._key")).returning("a._key", "b._key", "e.n"), 0)
	}},
	{"semi-join", "start from the matches of", true, func(d *draw) query {
		near := func() condition {
			return exists(edges("", anyArrow(d), pick(d, "", "Fan")).where(pick(d, d.equal, d.equal, d.in)("b._key")))
		}
		c := pick(d, near, func() condition { return or(near(), near()) }, func() condition { return or(d.equal("a.n"), and(near(), d.inRange("a.m"))) })()
		if d.OneIn(2) {
			return d.page(fans.where(and(c, pick(d, near(), d.inRange("a.m")))).returning("a.m", "a._key"), d.IntN(2))
		}
		return fans.where(c).grouped(noKeys, "count(*)")
	}},
	{"hash join", "hash join", false, func(*draw) query { return equalPairs.grouped(perKey, "count(*)") }},
	{"start of a simulation", "look up (a:F", true, func(d *draw) query {
		q := pick(d, fans.where(d.prefix("a.n")), fans.where(d.limit("a.n")), fans.where(d.prefix("a._key")), films.where(and(d.equal("a.n"), d.limit("a.m")))).returning("a._key")
		q.text = strings.Replace(q.text, "MATCH", pick(d, "MATCH SIMULATION", "MATCH DUAL SIMULATION"), 1)
		return q
	}},
}

var equalPairs = pairs("Fan", "Film").where(condition{"a.m = b.m", func(_ *graph, m binding) bool {
	return schema.OpEqual.Apply(m.a.properties["m"], m.b.properties["m"]).Bool()
}})
