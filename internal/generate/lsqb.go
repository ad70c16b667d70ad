package generate

// LSQB returns a graph of about so many edges, and at least about 15,000, with the
// labels and types that the queries of the Labelled Subgraph Query Benchmark use.
// Each of its nine queries has matches. As in that benchmark's data, a key is a
// label and a number, as in Person:7, there are no properties, and two people who
// know each other have one edge between them. It is not that benchmark's data.
func LSQB(edges int64, seed uint64) Graph {
	const edgesPerPerson, leastPeople = 1000, 2 * circleSize
	people := max(leastPeople, edges/edgesPerPerson)
	of := func(label string, count int64, more ...string) *class {
		return newClass(label+":", count, append([]string{label}, more...)...)
	}
	continent, country := of("Continent", 6), of("Country", min(111, people/circleSize))
	city, person := of("City", 12*country.count), of("Person", people)
	tagClass, tag, forum := of("TagClass", 71), of("Tag", min(16000, 10*people)), of("Forum", 9*people)
	comment := of("Comment", 100*people, "Message")
	post := newClass("Post:", 80*people, "Message", "Post")

	// Other nodes need these two, so they come from dice of their own.
	const countryStream, creatorStream = -2, -3
	countryOf := func(somebody int64) int64 {
		d := dice{hash(seed, countryStream, somebody/circleSize)}
		return d.popular(country.count)
	}
	creatorOf := func(somePost int64) int64 {
		d := dice{hash(seed, creatorStream, somePost)}
		return d.popular(people)
	}
	describeMessage := func(l *linker, creator, tags int64) {
		l.link("HAS_CREATOR", person, creator)
		l.link("IS_LOCATED_IN", country, countryOf(creator))
		l.linkSome("HAS_TAG", tag, tags, l.famous)
	}

	country.edges = func(l *linker, i int64) { l.link("IS_PART_OF", continent, i%continent.count) }
	city.edges = func(l *linker, i int64) { l.link("IS_PART_OF", country, i%country.count) }
	tag.edges = func(l *linker, _ int64) { l.linkSome("HAS_TYPE", tagClass, 1, l.popular) }
	tagClass.edges = func(l *linker, i int64) { l.link("IS_SUBCLASS_OF", tagClass, l.early(i)) }
	person.edges = func(l *linker, i int64) {
		l.link("IS_LOCATED_IN", city, countryOf(i)+country.count*l.early(city.count/country.count))
		l.pickCircle(seed, i)
		if i%circleSize == 2 { // so that every seed gives a triangle within a country
			l.targets = append(l.targets, i-2)
		}
		if i%circleSize == 1 || i%circleSize == 2 {
			l.targets = append(l.targets, i-1)
		}
		l.pick(min(l.degree(10), i/4), l.early, i)
		l.link("KNOWS", person)
		l.linkSome("HAS_INTEREST", tag, l.degree(24), l.popular)
		l.linkSome("LIKES", post, l.degree(45), l.popular)
		l.linkSome("LIKES", comment, l.degree(45), l.popular)
	}
	forum.edges = func(l *linker, i int64) {
		l.linkSome("HAS_MODERATOR", person, 1, l.uniform)
		l.linkSome("HAS_MEMBER", person, l.degree(15), l.popular)
		l.linkSome("HAS_TAG", tag, l.between(1, 5), l.famous)
		for member := i; member < post.count; member += forum.count {
			l.targets = append(l.targets, member)
		}
		l.link("CONTAINER_OF", post)
	}
	post.edges = func(l *linker, i int64) { describeMessage(l, creatorOf(i), l.between(0, 1)) }
	comment.edges = func(l *linker, i int64) {
		creator := l.popular(people)
		if i > 0 && l.oneIn(2) {
			l.link("REPLY_OF", comment, l.uniform(i))
		} else {
			parent := l.popular(post.count)
			l.link("REPLY_OF", post, parent)
			if l.oneIn(2) {
				creator = min(people-1, creatorOf(parent)/circleSize*circleSize+l.uniform(circleSize))
			}
		}
		describeMessage(l, creator, l.between(0, 3))
	}
	return Graph{seed, []*class{continent, country, city, tagClass, tag, person, forum, post, comment}}
}
