// What graph.gstore was made from. Each statement is a commit, so the file has free pages.

// Several blocks in each table, dense lists, and a set that is one run.
UNWIND range(1, 500) AS i CREATE (:Fan {_key: 'f' + toString(i), n: i % 40});
CREATE (:Film {_key: 'dune', title: 'Dune', year: 1984}), (:Film:Short {_key: 'luxo', title: 'Luxo Jr.', year: 1986.0}),
       (:Film {_key: 'gone'}), (:Award {_key: 'oscar'}), (:Year {_key: 'y1987'}), ({_key: 'bare'}), (:Generated);

// A long list, a scattered one, and sparse blocks.
MATCH (f:Fan), (m {_key: 'dune'}) CREATE (f)-[:LIKES]->(m);
MATCH (f:Fan), (m {_key: 'luxo'}) WHERE f.n = 7 OR f.n = 9 OR f.n = 30 SET f:Critic CREATE (f)-[:REVIEWED {stars: f.n % 5}]->(m);
MATCH (f {_key: 'f1'}), (b {_key: 'bare'}) CREATE (f)-[:LIKES]->(b), (b)-[:LOOP]->(b);
MATCH (m:Film), (a:Award), (y:Year) CREATE (m)-[:WON]->(a), (m)-[:RELEASED]->(y);

// Parallel edges, of which the first is gone.
MATCH (a {_key: 'f1'}), (b {_key: 'f2'}) CREATE (a)-[:KNOWS {i: 0}]->(b), (a)-[:KNOWS {i: 1}]->(b), (a)-[:KNOWS]->(b);
MATCH ()-[k:KNOWS {i: 0}]->() DELETE k;

// Every kind of value, and one that is larger than a page.
CREATE (:Values {_key: 'värden', yes: true, small: -1, large: 9007199254740993, half: 0.5, text: 'a "b"\n世界',
  day: date('1969-07-20'), moment: datetime('2020-02-29T12:30:00.000000001+05:30'), list: [1, 'two', [3.5]], map: {a: {b: false}}});
CREATE (:Film {_key: 'long', title: reduce(s = '', i IN range(1, 1200) | s + toString(i))});

// Every form of table.
CREATE CONSTRAINT years () -> (Year, 10);
CREATE CONSTRAINT titles FOR (m:Film) REQUIRE m.title IS UNIQUE;
CREATE CONSTRAINT winners (Year, Award) -> (Film, 4);
CREATE INDEX awards () -> (Award, *);
CREATE INDEX by_n FOR (f:Fan) ON (f.n);
CREATE INDEX by_year FOR (m:Film) ON (m.year);
CREATE INDEX liked FOR (:Fan)-[:LIKES]->(m:Film) ON (m);
CREATE INDEX critics (Film) -> (Critic, *);

// Every kind of view.
CREATE VIEW likes AS MATCH SIMULATION (f:Fan)-[:LIKES]->(m:Film);
CREATE VIEW reviews AS MATCH (f:Critic)-[:REVIEWED]->(m:Film) WHERE f.n < 10;
CREATE VIEW acquainted AS MATCH ISOMORPHIC (a:Fan)-[:KNOWS]-(b:Fan);
CREATE VIEW unreviewed AS MATCH DUAL SIMULATION (m:Film)<-[:LIKES >= 2]-(f:Fan) WHERE NOT EXISTS { (m)<-[:REVIEWED]-(:Critic) };
CREATE DEFERRED VIEW stale AS MATCH (m:Film)-[:WON]->(a:Award);
CREATE DEFERRED VIEW fresh AS MATCH (a)-[:LOOP]->(a);

// Upkeep, and an id that is free again.
MATCH (m {_key: 'gone'}) DETACH DELETE m;
REFRESH VIEW fresh;
