package generate

import "github.com/gstore-db/gstore/schema"

// FilmConstraints are the statements for the access constraints that every film
// graph satisfies. They are those of Example 1 in Cao, Fan and Huang, "Making
// pattern queries bounded in big graphs".
var FilmConstraints = []string{
	"CREATE CONSTRAINT winners FOR (:Award)<-[:WON]-(m:Movie)-[:RELEASED]->(:Year) REQUIRE count(m) <= 4",
	"CREATE CONSTRAINT actors FOR (:Movie)-[:CAST]->(a:Actor) REQUIRE count(a) <= 30",
	"CREATE CONSTRAINT actresses FOR (:Movie)-[:CAST]->(a:Actress) REQUIRE count(a) <= 30",
	"CREATE CONSTRAINT actor_origin FOR (:Actor)-[:FROM]->(c:Country) REQUIRE count(c) <= 1",
	"CREATE CONSTRAINT actress_origin FOR (:Actress)-[:FROM]->(c:Country) REQUIRE count(c) <= 1",
	"CREATE CONSTRAINT years () -> (Year, 135)",
	"CREATE CONSTRAINT awards () -> (Award, 24)",
	"CREATE CONSTRAINT countries () -> (Country, 196)",
	"CREATE CONSTRAINT year_value FOR (y:Year) REQUIRE y.value IS UNIQUE",
}

// AwardPattern is that example's query without its RETURN: an actor and an actress
// from one country, in a film of 2011 to 2013 that won an award. For one seed, its
// matches are the same at every size.
const AwardPattern = "MATCH ISOMORPHIC (w:Award)<-[:WON]-(m:Movie)-[:RELEASED]->(y:Year), " +
	"(m)-[:CAST]->(a:Actor)-[:FROM]->(c:Country), (m)-[:CAST]->(s:Actress)-[:FROM]->(c) " +
	"WHERE y.value >= 2011 AND y.value <= 2013"

const (
	firstYear, yearCount = 1880, 135
	awardCount           = 24
	countryCount         = 196
	mostCast             = 30

	// Three films win each award in a year, and a fourth may win it as its second.
	winnersPerAward = 3
	winnersPerYear  = winnersPerAward * awardCount
	// The smallest graph has the winners from 2011 on. Their casts are among the first people.
	leastFilms = 4 * winnersPerYear
	stars      = leastFilms

	edgesPerFilm = 12
)

// Films returns a graph of about so many edges, and at least about 3,400:
//
//	(:Movie {title, minutes})-[:RELEASED]->(:Year {value})
//	(:Movie)-[:WON]->(:Award {name})
//	(:Movie)-[:IN_GENRE]->(:Genre {name})
//	(:Movie)-[:CAST]->(:Actor {name, born})-[:FROM]->(:Country {name}), and likewise :Actress
func Films(edges int64, seed uint64) Graph {
	count := max(leastFilms, edges/edgesPerFilm)
	winners := min(yearCount*winnersPerYear, max(leastFilms, count/20))
	year, award := newGroup("y", yearCount, "Year"), newGroup("award", awardCount, "Award")
	country, genre := newGroup("country", countryCount, "Country"), newGroup("genre", int64(len(genres)), "Genre")
	movie, actor, actress := newGroup("m", count, "Movie"), newGroup("a", count, "Actor"), newGroup("s", count, "Actress")

	year.properties = func(_ *rng, i int64) schema.Fields { return schema.Fields{intField("value", firstYear+i)} }
	award.properties = func(_ *rng, i int64) schema.Fields { return schema.Fields{textField("name", "Golden "+nouns[i])} }
	country.properties = withRandomName("nia")
	genre.properties = func(_ *rng, i int64) schema.Fields { return schema.Fields{textField("name", genres[i])} }
	movie.properties = func(r *rng, _ int64) schema.Fields {
		return schema.Fields{intField("minutes", r.between(80, 179)), textField("title", r.title())}
	}
	for people, given := range map[*nodeGroup][]string{actor: menNames, actress: womenNames} {
		people.properties = func(r *rng, _ int64) schema.Fields {
			return schema.Fields{intField("born", r.between(1900, 1999)), textField("name", r.personName(given))}
		}
		people.edges = func(out *edgeEmitter, _ int64) { out.emitRandom("FROM", country, 1, out.verySkewed) }
	}
	movie.edges = func(out *edgeEmitter, i int64) {
		pool, draw, age := count, out.skewed, out.skewedLow(yearCount)
		if i < winners {
			pool, draw, age = stars, out.uniform, i/winnersPerYear
			prize := i % winnersPerYear / winnersPerAward
			if i%winnersPerAward == 0 && out.oneIn(3) {
				out.targets = append(out.targets, (prize+1)%awardCount)
			}
			out.emit("WON", award, prize)
		}
		out.emit("RELEASED", year, yearCount-1-age)
		out.emitRandom("IN_GENRE", genre, out.between(1, 3), out.skewed)
		for _, people := range [...]*nodeGroup{actor, actress} {
			out.pick(min(mostCast, out.degree(3.8)), draw, pool)
			out.emit("CAST", people)
		}
	}
	return Graph{seed, []*nodeGroup{year, award, country, genre, movie, actor, actress}}
}
