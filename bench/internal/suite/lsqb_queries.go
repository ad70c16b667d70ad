package suite

// lsqbQueries are the nine patterns of the Labelled Subgraph Query Benchmark. In each, the
// labels and the inequalities already keep the edges distinct, so a plain join counts the same.
//
// Gstore runs the pattern as it stands. The peers also have "factorised" texts, which multiply
// counts by hand in place of enumerating rows, and which are often many times faster.
var lsqbQueries = [9]struct {
	gstore       string
	kuzu, duckdb []formulation
}{
	{
		gstore: `MATCH (:Country)<-[:IS_PART_OF]-(:City)<-[:IS_LOCATED_IN]-(:Person)<-[:HAS_MEMBER]-(:Forum)-[:CONTAINER_OF]->(:Post)
			<-[:REPLY_OF]-(:Comment)-[:HAS_TAG]->(:Tag)-[:HAS_TYPE]->(:TagClass) RETURN count(*)`,
		kuzu: []formulation{
			text("factorised", `MATCH (f:Forum)-[:Forum_CONTAINER_OF_Post]->(:Post)<-[:Comment_REPLY_OF_Post]-(:Comment)-[:Comment_HAS_TAG_Tag]->(:Tag)
				-[:Tag_HAS_TYPE_TagClass]->(:TagClass) WITH f, count(*) AS n
				MATCH (f)-[:Forum_HAS_MEMBER_Person]->(:Person)-[:Person_IS_LOCATED_IN_City]->(:City)-[:City_IS_PART_OF_Country]->(:Country) RETURN sum(n)`),
			text("pattern", `MATCH (:Country)<-[:City_IS_PART_OF_Country]-(:City)<-[:Person_IS_LOCATED_IN_City]-(:Person)<-[:Forum_HAS_MEMBER_Person]-(:Forum)
				-[:Forum_CONTAINER_OF_Post]->(:Post)<-[:Comment_REPLY_OF_Post]-(:Comment)-[:Comment_HAS_TAG_Tag]->(:Tag)-[:Tag_HAS_TYPE_TagClass]->(:TagClass) RETURN count(*)`),
		},
		duckdb: []formulation{
			text("factorised", `SELECT sum(members.n * tags.n) FROM
				(SELECT m.src, count(*) n FROM Forum_HAS_MEMBER_Person m JOIN Person_IS_LOCATED_IN_City l ON l.src = m.dst
					JOIN City_IS_PART_OF_Country c ON c.src = l.dst GROUP BY 1) members JOIN
				(SELECT f.src, count(*) n FROM Forum_CONTAINER_OF_Post f JOIN Comment_REPLY_OF_Post r ON r.dst = f.dst
					JOIN Comment_HAS_TAG_Tag t ON t.src = r.src JOIN Tag_HAS_TYPE_TagClass k ON k.src = t.dst GROUP BY 1) tags USING (src)`),
			text("join", `SELECT count(*) FROM Forum_HAS_MEMBER_Person m JOIN Person_IS_LOCATED_IN_City l ON l.src = m.dst
				JOIN City_IS_PART_OF_Country c ON c.src = l.dst JOIN Forum_CONTAINER_OF_Post f ON f.src = m.src JOIN Comment_REPLY_OF_Post r ON r.dst = f.dst
				JOIN Comment_HAS_TAG_Tag t ON t.src = r.src JOIN Tag_HAS_TYPE_TagClass k ON k.src = t.dst`),
		},
	},
	{
		gstore: `MATCH (a:Person)-[:KNOWS]-(b:Person), (a)<-[:HAS_CREATOR]-(:Comment)-[:REPLY_OF]->(:Post)-[:HAS_CREATOR]->(b) RETURN count(*)`,
		kuzu: []formulation{
			text("staged", `MATCH (a:Person)<-[:Comment_HAS_CREATOR_Person]-(:Comment)-[:Comment_REPLY_OF_Post]->(:Post)-[:Post_HAS_CREATOR_Person]->(b:Person)
				WITH a, b MATCH (a)-[:knows]->(b) RETURN count(*)`),
			text("pattern", `MATCH (a:Person)-[:knows]->(b:Person),
				(a)<-[:Comment_HAS_CREATOR_Person]-(:Comment)-[:Comment_REPLY_OF_Post]->(:Post)-[:Post_HAS_CREATOR_Person]->(b) RETURN count(*)`),
		},
		duckdb: []formulation{
			text("semi-join", `SELECT count(*) FROM Comment_REPLY_OF_Post r JOIN Comment_HAS_CREATOR_Person a ON a.src = r.src
				JOIN Post_HAS_CREATOR_Person b ON b.src = r.dst SEMI JOIN knows k ON k.src = a.dst AND k.dst = b.dst`),
			text("join", `SELECT count(*) FROM Comment_REPLY_OF_Post r JOIN Comment_HAS_CREATOR_Person a ON a.src = r.src
				JOIN Post_HAS_CREATOR_Person b ON b.src = r.dst JOIN knows k ON k.src = a.dst AND k.dst = b.dst`),
		},
	},
	{
		gstore: `MATCH (n:Country)
			MATCH (a:Person)-[:IS_LOCATED_IN]->(:City)-[:IS_PART_OF]->(n)
			MATCH (b:Person)-[:IS_LOCATED_IN]->(:City)-[:IS_PART_OF]->(n)
			MATCH (c:Person)-[:IS_LOCATED_IN]->(:City)-[:IS_PART_OF]->(n)
			MATCH (a)-[:KNOWS]-(b)-[:KNOWS]-(c)-[:KNOWS]-(a) RETURN count(*)`,
		kuzu: []formulation{
			text("compatriots first", `MATCH (n:Country)<-[:City_IS_PART_OF_Country]-(:City)<-[:Person_IS_LOCATED_IN_City]-(a:Person)-[:knows]->(b:Person)
				-[:Person_IS_LOCATED_IN_City]->(:City)-[:City_IS_PART_OF_Country]->(m:Country) WHERE id(n) = id(m) AND a.id < b.id
				WITH n, a, b MATCH (b)-[:knows]->(c:Person)-[:Person_IS_LOCATED_IN_City]->(:City)-[:City_IS_PART_OF_Country]->(o:Country) WHERE id(o) = id(n) AND b.id < c.id
				WITH a, c MATCH (a)-[:knows]->(c) RETURN 6 * count(*)`),
			text("triangles first", `MATCH (a:Person)-[:knows]->(b:Person)-[:knows]->(c:Person), (a)-[:knows]->(c) WHERE a.id < b.id AND b.id < c.id WITH a, b, c
				MATCH (a)-[:Person_IS_LOCATED_IN_City]->(:City)-[:City_IS_PART_OF_Country]->(n:Country) WITH b, c, n
				MATCH (b)-[:Person_IS_LOCATED_IN_City]->(:City)-[:City_IS_PART_OF_Country]->(n) WITH c, n
				MATCH (c)-[:Person_IS_LOCATED_IN_City]->(:City)-[:City_IS_PART_OF_Country]->(n) RETURN 6 * count(*)`),
			text("pattern", `MATCH (a:Person)-[:knows]->(b:Person)-[:knows]->(c:Person)-[:knows]->(a),
				(a)-[:Person_IS_LOCATED_IN_City]->(:City)-[:City_IS_PART_OF_Country]->(n:Country),
				(b)-[:Person_IS_LOCATED_IN_City]->(:City)-[:City_IS_PART_OF_Country]->(n),
				(c)-[:Person_IS_LOCATED_IN_City]->(:City)-[:City_IS_PART_OF_Country]->(n) RETURN count(*)`),
		},
		duckdb: []formulation{
			text("compatriots first", `WITH `+sqlHomes+`, near AS MATERIALIZED (SELECT least(src, dst) src, greatest(src, dst) dst FROM Person_KNOWS_Person
					JOIN home a ON a.person = src JOIN home b ON b.person = dst WHERE a.country = b.country)
				SELECT 6 * count(*) FROM near e JOIN near f ON f.src = e.dst JOIN near g ON g.src = e.src AND g.dst = f.dst`),
			text("join", `WITH `+sqlHomes+` SELECT count(*) FROM knows e JOIN knows f ON f.src = e.dst JOIN knows g ON g.src = f.dst AND g.dst = e.src
				JOIN home a ON a.person = e.src JOIN home b ON b.person = f.src JOIN home c ON c.person = g.src WHERE a.country = b.country AND b.country = c.country`),
		},
	},
	{
		gstore: `MATCH (:Tag)<-[:HAS_TAG]-(m:Message)-[:HAS_CREATOR]->(:Person), (:Person)-[:LIKES]->(m)<-[:REPLY_OF]-(:Comment) RETURN count(*)`,
		kuzu: []formulation{
			text("pattern", `MATCH (:Tag)<-[:tagged]-(m:Message)-[:creator]->(:Person), (:Person)-[:likes]->(m)<-[:replies]-(:Comment) RETURN count(*)`),
			text("factorised", `MATCH (:Person)-[:likes]->(m:Message)<-[:replies]-(:Comment) WITH m, count(*) AS n
				MATCH (:Tag)<-[:tagged]-(m)-[:creator]->(:Person) RETURN sum(n)`),
		},
		duckdb: []formulation{
			text("join", `SELECT count(*) FROM tagged t JOIN creator c ON c.src = t.src JOIN likes l ON l.dst = t.src JOIN replies r ON r.dst = t.src`),
			text("factorised", `SELECT sum(l.n * r.n) FROM tagged t JOIN creator c ON c.src = t.src
				JOIN `+sqlLikes+` l ON l.dst = t.src JOIN `+sqlReplies+` r ON r.dst = t.src`),
		},
	},
	{
		gstore: `MATCH (s:Tag)<-[:HAS_TAG]-(:Message)<-[:REPLY_OF]-(:Comment)-[:HAS_TAG]->(t:Tag) WHERE s <> t RETURN count(*)`,
		kuzu: []formulation{
			text("pattern", kuzuReplyTags+` RETURN count(*)`),
		},
		duckdb: []formulation{
			text("join", `SELECT count(*) FROM `+sqlReplyTags+` WHERE s.dst <> t.dst`),
			text("join, then filter", `SELECT count(*) FILTER (s.dst <> t.dst) FROM `+sqlReplyTags),
		},
	},
	{
		gstore: `MATCH (a:Person)-[:KNOWS]-(:Person)-[:KNOWS]-(c:Person)-[:HAS_INTEREST]->(:Tag) WHERE a <> c RETURN count(*)`,
		kuzu: []formulation{
			text("factorised", kuzuWedges+` RETURN wedges`),
			text("pattern", kuzuFriendsInterests+` RETURN count(*)`),
		},
		duckdb: []formulation{
			text("factorised", `WITH `+sqlInterests+` `+sqlWedges),
			text("join", `SELECT count(*) FROM `+sqlFriendsInterests+` WHERE e.src <> f.dst`),
		},
	},
	{
		gstore: `MATCH (:Tag)<-[:HAS_TAG]-(m:Message)-[:HAS_CREATOR]->(:Person)
			OPTIONAL MATCH (m)<-[:LIKES]-(:Person) OPTIONAL MATCH (m)<-[:REPLY_OF]-(:Comment) RETURN count(*)`,
		kuzu: []formulation{
			text("pattern", `MATCH (:Tag)<-[:tagged]-(m:Message)-[:creator]->(:Person)
				OPTIONAL MATCH (m)<-[:likes]-(:Person) OPTIONAL MATCH (m)<-[:replies]-(:Comment) RETURN count(*)`),
			text("factorised", `MATCH (:Tag)<-[:tagged]-(m:Message)-[:creator]->(:Person) WITH m, count(*) AS n
				OPTIONAL MATCH (m)<-[:likes]-(:Person) OPTIONAL MATCH (m)<-[:replies]-(:Comment) RETURN sum(n)`),
		},
		duckdb: []formulation{
			text("join", `SELECT count(*) FROM tagged t JOIN creator c ON c.src = t.src LEFT JOIN likes l ON l.dst = t.src LEFT JOIN replies r ON r.dst = t.src`),
			text("factorised", `SELECT sum(coalesce(l.n, 1) * coalesce(r.n, 1)) FROM tagged t JOIN creator c ON c.src = t.src
				LEFT JOIN `+sqlLikes+` l ON l.dst = t.src LEFT JOIN `+sqlReplies+` r ON r.dst = t.src`),
		},
	},
	{
		gstore: `MATCH (s:Tag)<-[:HAS_TAG]-(:Message)<-[:REPLY_OF]-(c:Comment)-[:HAS_TAG]->(t:Tag) WHERE s <> t AND NOT (c)-[:HAS_TAG]->(s) RETURN count(*)`,
		kuzu: []formulation{
			text("pattern", kuzuReplyTags+` AND NOT EXISTS { MATCH (c)-[:Comment_HAS_TAG_Tag]->(s) } RETURN count(*)`),
			text("staged", `MATCH (s:Tag)<-[:tagged]-(:Message)<-[:replies]-(c:Comment) WHERE NOT EXISTS { MATCH (c)-[:Comment_HAS_TAG_Tag]->(s) }
				WITH c MATCH (c)-[:Comment_HAS_TAG_Tag]->(:Tag) RETURN count(*)`),
		},
		duckdb: []formulation{
			text("join", `SELECT count(*) FROM `+sqlReplyTags+` ANTI JOIN Comment_HAS_TAG_Tag x ON x.src = r.src AND x.dst = s.dst WHERE s.dst <> t.dst`),
			text("factorised", `SELECT sum(t.n) FROM replies r JOIN tagged s ON s.src = r.dst
				JOIN (SELECT src, count(*) n FROM Comment_HAS_TAG_Tag GROUP BY 1) t ON t.src = r.src
				ANTI JOIN Comment_HAS_TAG_Tag x ON x.src = r.src AND x.dst = s.dst`),
		},
	},
	{
		gstore: `MATCH (a:Person)-[:KNOWS]-(:Person)-[:KNOWS]-(c:Person)-[:HAS_INTEREST]->(:Tag) WHERE a <> c AND NOT (a)-[:KNOWS]-(c) RETURN count(*)`,
		kuzu: []formulation{
			text("factorised, less triangles", kuzuWedges+` MATCH (a:Person)-[:knows]->(b:Person)-[:knows]->(c:Person), (a)-[:knows]->(c)
				WITH wedges, c, count(*) AS n MATCH (c)-[:Person_HAS_INTEREST_Tag]->(:Tag) WITH wedges, sum(n) AS closed RETURN wedges - closed`),
			text("factorised", `MATCH (a:Person)-[:knows]->(:Person)-[:knows]->(c:Person) WHERE id(a) <> id(c) AND NOT EXISTS { MATCH (a)-[:knows]->(c) }
				WITH c, count(*) AS n MATCH (c)-[:Person_HAS_INTEREST_Tag]->(:Tag) RETURN sum(n)`),
			text("pattern", kuzuFriendsInterests+` AND NOT EXISTS { MATCH (a)-[:knows]->(c) } RETURN count(*)`),
		},
		duckdb: []formulation{
			text("factorised, less triangles", `WITH `+sqlInterests+`, up AS (FROM knows WHERE src > dst) SELECT (`+sqlWedges+`) -
				(SELECT 2 * sum(coalesce(a.n, 0) + coalesce(b.n, 0) + coalesce(c.n, 0)) FROM up e JOIN up f ON f.src = e.dst JOIN up g ON g.src = e.src AND g.dst = f.dst
				LEFT JOIN interests a ON a.src = e.src LEFT JOIN interests b ON b.src = f.src LEFT JOIN interests c ON c.src = f.dst)`),
			text("factorised", `WITH `+sqlInterests+` SELECT sum(n) FROM knows e JOIN knows f ON f.src = e.dst JOIN interests i ON i.src = f.dst
				ANTI JOIN knows x ON x.src = e.src AND x.dst = f.dst WHERE e.src <> f.dst`),
			text("join", `SELECT count(*) FROM `+sqlFriendsInterests+` ANTI JOIN knows x ON x.src = e.src AND x.dst = f.dst WHERE e.src <> f.dst`),
		},
	},
}

const (
	kuzuReplyTags        = `MATCH (s:Tag)<-[:tagged]-(:Message)<-[:replies]-(c:Comment)-[:Comment_HAS_TAG_Tag]->(t:Tag) WHERE id(s) <> id(t)`
	kuzuFriendsInterests = `MATCH (a:Person)-[:knows]->(:Person)-[:knows]->(c:Person)-[:Person_HAS_INTEREST_Tag]->(:Tag) WHERE id(a) <> id(c)`
	// In both languages, the wedges are q6: each interest of a friend counts once for every other friend.
	kuzuWedges = `MATCH (x:Person)-[:knows]->(:Person) WITH x, count(*) AS degree MATCH (x)-[:knows]->(y:Person)
		WITH y, sum(degree - 1) AS paths MATCH (y)-[:Person_HAS_INTEREST_Tag]->(:Tag) WITH sum(paths) AS wedges`
	sqlWedges = `SELECT sum(others * n) FROM knows k JOIN (SELECT src, count(*) - 1 others FROM knows GROUP BY 1) d ON d.src = k.src JOIN interests i ON i.src = k.dst`

	sqlHomes            = `home AS (SELECT l.src person, p.dst country FROM Person_IS_LOCATED_IN_City l JOIN City_IS_PART_OF_Country p ON p.src = l.dst)`
	sqlInterests        = `interests AS (SELECT src, count(*) n FROM Person_HAS_INTEREST_Tag GROUP BY 1)`
	sqlLikes            = `(SELECT dst, count(*) n FROM likes GROUP BY 1)`
	sqlReplies          = `(SELECT dst, count(*) n FROM replies GROUP BY 1)`
	sqlReplyTags        = `replies r JOIN tagged s ON s.src = r.dst JOIN Comment_HAS_TAG_Tag t ON t.src = r.src`
	sqlFriendsInterests = `knows e JOIN knows f ON f.src = e.dst JOIN Person_HAS_INTEREST_Tag i ON i.src = f.dst`
)
