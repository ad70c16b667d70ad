// Makes graph.gstore, which has everything that version 2 adds to version 1.
UNWIND range(1, 300) AS n
CREATE (:Post {_key: 'p' + toString(n), n: n, kind: n % 2, at: n});

// A value of each kind, three strings that differ only after 1,000 bytes, and a post with none.
WITH reduce(s = '', i IN range(1, 100) | s + 'ten bytes.') AS long
UNWIND [
  {a: 1}, [1, null], [datetime('2020-01-01T12:00:00Z')], [datetime('2020-01-01T07:00:00-05:00')],
  datetime('2020-01-01T13:00:00+01:00'), datetime('2020-01-01T07:00:00-05:00'), date('2020-01-01'),
  'short', long + 'b', long + 'a', long, true, 0.5, 0.0 / 0.0, null
] AS value
WITH collect({at: value}) AS posts
UNWIND range(0, size(posts) - 1) AS i
CREATE (:Post {_key: 'v' + toString(i), n: 1000 + i, at: posts[i].at});

CREATE (ann:Person {_key: 'ann'}), (bob:Person {_key: 'bob'}),
  (ann)-[:KNOWS {since: 2001}]->(bob), (ann)-[:KNOWS {since: 2002}]->(bob),
  (bob)-[:KNOWS]->(ann), (ann)-[:KNOWS {since: 2000}]->(ann);
MATCH (ann {_key: 'ann'}), (p:Post) CREATE (ann)-[:LIKES {stars: p.kind, ref: p.n}]->(p);

CREATE INDEX by_at FOR (p:Post) ON (p.at);
CREATE CONSTRAINT numbered FOR (p:Post) REQUIRE (p.kind, p.n) IS UNIQUE;
CREATE INDEX by_stars FOR ()-[e:LIKES]-() ON (e.stars);
CREATE CONSTRAINT refs FOR ()-[e:LIKES]-() REQUIRE e.ref IS UNIQUE;
CREATE INDEX liked FOR (:Person)-[:LIKES]->(p:Post) ON (p) ORDER BY p.at;
CREATE INDEX friends FOR ()-[e:KNOWS]-(p:Person) ON (p) ORDER BY e.since;
