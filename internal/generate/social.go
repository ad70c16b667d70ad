package generate

import "github.com/gstore-db/gstore/schema"

// Social returns a graph of about so many edges, seven for each node, with
// heavy-tailed degrees. Of the nodes, 30% are Person, 30% Post, 35% Comment, 4%
// Forum, 0.9% Tag and 0.1% City.
//
//	(:Person {name, age, language, score})-[:KNOWS|FOLLOWS]->(:Person)
//	(:Person)-[:LIKES]->(:Post or :Comment), -[:MEMBER_OF]->(:Forum), -[:LIVES_IN]->(:City {name})
//	(:Post {language, length, year})-[:HAS_CREATOR]->(:Person), -[:POSTED_IN]->(:Forum), -[:HAS_TAG]->(:Tag {name})
//	(:Comment {length})-[:HAS_CREATOR]->(:Person), -[:REPLY_OF]->(:Post or :Comment), -[:HAS_TAG]->(:Tag)
//	(:Forum {title})-[:HAS_MODERATOR]->(:Person), -[:HAS_TAG]->(:Tag)
//
// These properties are uniform and independent, so the share that a condition
// selects is known: age is 18 to 67, score 0 to 999, length 1 to 1000, year 2005 to
// 2024, and language one of ar, de, en, es, fr, hi, ja, pt, ru and zh.
// About two in five KNOWS edges are mutual, within circles that make triangles.
func Social(edges int64, seed uint64) Graph {
	const edgesPerNode, leastOfEach = 7, 3
	share := func(prefix string, perThousand int64, label string) *class {
		return newClass(prefix, max(leastOfEach, edges/edgesPerNode*perThousand/1000), label)
	}
	person, post, comment := share("p", 300, "Person"), share("post", 300, "Post"), share("c", 350, "Comment")
	forum, tag, city := share("f", 40, "Forum"), share("t", 9, "Tag"), share("city", 1, "City")

	person.properties = func(d *dice, _ int64) schema.Fields {
		return schema.Fields{
			integer("age", d.between(18, 67)), text("language", d.choose(languages)),
			text("name", d.personName(givenNames)), integer("score", d.uniform(1000)),
		}
	}
	post.properties = func(d *dice, _ int64) schema.Fields {
		return schema.Fields{text("language", d.choose(languages)), integer("length", d.between(1, 1000)), integer("year", d.between(2005, 2024))}
	}
	comment.properties = func(d *dice, _ int64) schema.Fields { return schema.Fields{integer("length", d.between(1, 1000))} }
	forum.properties = func(d *dice, _ int64) schema.Fields { return schema.Fields{text("title", d.title())} }
	tag.properties, city.properties = named(""), named("ton")

	person.edges = func(l *linker, _ int64) {
		l.pickCircle(seed, person.count)
		l.linkSome("KNOWS", person, l.degree(3.5), l.popular)
		l.linkSome("FOLLOWS", person, l.degree(4.2), l.famous)
		l.linkSome("LIKES", post, l.degree(3), l.famous)
		l.linkSome("LIKES", comment, l.degree(1.5), l.popular)
		l.linkSome("MEMBER_OF", forum, l.degree(1), l.popular)
		l.linkSome("LIVES_IN", city, 1, l.popular)
	}
	post.edges = func(l *linker, _ int64) {
		l.linkSome("HAS_CREATOR", person, 1, l.popular)
		l.linkSome("POSTED_IN", forum, 1, l.popular)
		l.linkSome("HAS_TAG", tag, l.between(0, 3), l.famous)
	}
	comment.edges = func(l *linker, i int64) {
		l.linkSome("HAS_CREATOR", person, 1, l.popular)
		if i > 0 && l.oneIn(3) {
			l.link("REPLY_OF", comment, l.uniform(i))
		} else {
			l.linkSome("REPLY_OF", post, 1, l.popular)
		}
		l.linkSome("HAS_TAG", tag, l.between(0, 1), l.famous)
	}
	forum.edges = func(l *linker, _ int64) {
		l.linkSome("HAS_MODERATOR", person, 1, l.popular)
		l.linkSome("HAS_TAG", tag, l.between(1, 3), l.famous)
	}
	return Graph{seed, []*class{person, post, comment, forum, tag, city}}
}
