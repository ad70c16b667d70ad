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
	share := func(prefix string, perThousand int64, label string) *nodeGroup {
		return newGroup(prefix, max(leastOfEach, edges/edgesPerNode*perThousand/1000), label)
	}
	person, post, comment := share("p", 300, "Person"), share("post", 300, "Post"), share("c", 350, "Comment")
	forum, tag, city := share("f", 40, "Forum"), share("t", 9, "Tag"), share("city", 1, "City")

	person.properties = func(r *rng, _ int64) schema.Fields {
		return schema.Fields{
			intField("age", r.between(18, 67)), textField("language", r.choose(languages)),
			textField("name", r.personName(givenNames)), intField("score", r.uniform(1000)),
		}
	}
	post.properties = func(r *rng, _ int64) schema.Fields {
		return schema.Fields{textField("language", r.choose(languages)), intField("length", r.between(1, 1000)), intField("year", r.between(2005, 2024))}
	}
	comment.properties = func(r *rng, _ int64) schema.Fields { return schema.Fields{intField("length", r.between(1, 1000))} }
	forum.properties = func(r *rng, _ int64) schema.Fields { return schema.Fields{textField("title", r.title())} }
	tag.properties, city.properties = withRandomName(""), withRandomName("ton")

	person.edges = func(out *edgeEmitter, _ int64) {
		out.pickCircle(seed, person.count)
		out.emitRandom("KNOWS", person, out.degree(3.5), out.skewed)
		out.emitRandom("FOLLOWS", person, out.degree(4.2), out.verySkewed)
		out.emitRandom("LIKES", post, out.degree(3), out.verySkewed)
		out.emitRandom("LIKES", comment, out.degree(1.5), out.skewed)
		out.emitRandom("MEMBER_OF", forum, out.degree(1), out.skewed)
		out.emitRandom("LIVES_IN", city, 1, out.skewed)
	}
	post.edges = func(out *edgeEmitter, _ int64) {
		out.emitRandom("HAS_CREATOR", person, 1, out.skewed)
		out.emitRandom("POSTED_IN", forum, 1, out.skewed)
		out.emitRandom("HAS_TAG", tag, out.between(0, 3), out.verySkewed)
	}
	comment.edges = func(out *edgeEmitter, i int64) {
		out.emitRandom("HAS_CREATOR", person, 1, out.skewed)
		if i > 0 && out.oneIn(3) {
			out.emit("REPLY_OF", comment, out.uniform(i))
		} else {
			out.emitRandom("REPLY_OF", post, 1, out.skewed)
		}
		out.emitRandom("HAS_TAG", tag, out.between(0, 1), out.verySkewed)
	}
	forum.edges = func(out *edgeEmitter, _ int64) {
		out.emitRandom("HAS_MODERATOR", person, 1, out.skewed)
		out.emitRandom("HAS_TAG", tag, out.between(1, 3), out.verySkewed)
	}
	return Graph{seed, []*nodeGroup{person, post, comment, forum, tag, city}}
}
