package generate

// LSQB returns a graph of about so many edges, and at least about 15,000, with the
// labels and types that the queries of the Labelled Subgraph Query Benchmark use.
// Each of its nine queries has matches. As in that benchmark's data, a key is a
// label and a number, as in Person:7, there are no properties, and two people who
// know each other have one edge between them. It is not that benchmark's data.
func LSQB(edges int64, seed uint64) Graph {
	const edgesPerPerson, leastPeople = 1000, 2 * circleSize
	people := max(leastPeople, edges/edgesPerPerson)
	of := func(label string, count int64, more ...string) *nodeGroup {
		return newGroup(label+":", count, append([]string{label}, more...)...)
	}
	continent, country := of("Continent", 6), of("Country", min(111, people/circleSize))
	city, person := of("City", 12*country.count), of("Person", people)
	tagClass, tag, forum := of("TagClass", 71), of("Tag", min(16000, 10*people)), of("Forum", 9*people)
	comment := of("Comment", 100*people, "Message")
	post := newGroup("Post:", 80*people, "Message", "Post")

	// Other nodes need these two, so they come from generators of their own.
	const countryStream, creatorStream = -2, -3
	countryOf := func(somebody int64) int64 {
		r := rng{hash(seed, countryStream, somebody/circleSize)}
		return r.skewed(country.count)
	}
	creatorOf := func(somePost int64) int64 {
		r := rng{hash(seed, creatorStream, somePost)}
		return r.skewed(people)
	}
	describeMessage := func(out *edgeEmitter, creator, tags int64) {
		out.emit("HAS_CREATOR", person, creator)
		out.emit("IS_LOCATED_IN", country, countryOf(creator))
		out.emitRandom("HAS_TAG", tag, tags, out.verySkewed)
	}

	country.edges = func(out *edgeEmitter, i int64) { out.emit("IS_PART_OF", continent, i%continent.count) }
	city.edges = func(out *edgeEmitter, i int64) { out.emit("IS_PART_OF", country, i%country.count) }
	tag.edges = func(out *edgeEmitter, _ int64) { out.emitRandom("HAS_TYPE", tagClass, 1, out.skewed) }
	tagClass.edges = func(out *edgeEmitter, i int64) { out.emit("IS_SUBCLASS_OF", tagClass, out.skewedLow(i)) }
	person.edges = func(out *edgeEmitter, i int64) {
		out.emit("IS_LOCATED_IN", city, countryOf(i)+country.count*out.skewedLow(city.count/country.count))
		out.pickCircle(seed, i)
		if i%circleSize == 2 { // so that every seed gives a triangle within a country
			out.targets = append(out.targets, i-2)
		}
		if i%circleSize == 1 || i%circleSize == 2 {
			out.targets = append(out.targets, i-1)
		}
		out.pick(min(out.degree(10), i/4), out.skewedLow, i)
		out.emit("KNOWS", person)
		out.emitRandom("HAS_INTEREST", tag, out.degree(24), out.skewed)
		out.emitRandom("LIKES", post, out.degree(45), out.skewed)
		out.emitRandom("LIKES", comment, out.degree(45), out.skewed)
	}
	forum.edges = func(out *edgeEmitter, i int64) {
		out.emitRandom("HAS_MODERATOR", person, 1, out.uniform)
		out.emitRandom("HAS_MEMBER", person, out.degree(15), out.skewed)
		out.emitRandom("HAS_TAG", tag, out.between(1, 5), out.verySkewed)
		for member := i; member < post.count; member += forum.count {
			out.targets = append(out.targets, member)
		}
		out.emit("CONTAINER_OF", post)
	}
	post.edges = func(out *edgeEmitter, i int64) { describeMessage(out, creatorOf(i), out.between(0, 1)) }
	comment.edges = func(out *edgeEmitter, i int64) {
		creator := out.skewed(people)
		if i > 0 && out.oneIn(2) {
			out.emit("REPLY_OF", comment, out.uniform(i))
		} else {
			parent := out.skewed(post.count)
			out.emit("REPLY_OF", post, parent)
			if out.oneIn(2) {
				creator = min(people-1, creatorOf(parent)/circleSize*circleSize+out.uniform(circleSize))
			}
		}
		describeMessage(out, creator, out.between(0, 3))
	}
	return Graph{seed, []*nodeGroup{continent, country, city, tagClass, tag, person, forum, post, comment}}
}
