// An issue tracker of $n issues. The hubs grow with $n: project p1, tag bug, issue i1 and the robot u1.
UNWIND range(1, $n / 10) AS u
CREATE (:User {_key: 'u' + toString(u), login: 'user' + toString(u), email: 'user' + toString(u) + '@example.org', karma: u * 37 % 1009});
UNWIND range(1, $n / 50) AS p
CREATE (:Project {_key: 'p' + toString(p), slug: 'project-' + toString(p)}), (:Team {_key: 't' + toString(p)});
CREATE (:Tag {_key: 'bug', name: 'bug'}), (:Tag {_key: 'security', name: 'security'});
UNWIND range(1, $n) AS i
MATCH (p {_key: 'p' + toString(CASE i % 2 WHEN 0 THEN 1 ELSE 2 + i / 100 END)}), (u {_key: 'u' + toString(CASE i % 5 WHEN 0 THEN 1 ELSE 2 + i / 11 END)})
CREATE (u)-[:OPENED]->(:Issue {_key: 'i' + toString(i), number: i, title: 'Issue ' + toString(i), priority: i % 5, created: i / 3,
  state: CASE WHEN i % 7 < 3 THEN 'open' ELSE 'closed' END, updated: i * 7919 % $n, due: CASE WHEN i % 10 = 0 THEN i END})-[:IN]->(p);
MATCH (i:Issue) WHERE i.number % 4 <> 0 MATCH (u {_key: 'u' + toString(2 + i.number / 13)}) CREATE (i)-[:ASSIGNED]->(u);
MATCH (i:Issue), (t {_key: 'bug'}) WHERE i.number % 3 = 0 CREATE (i)-[:TAGGED]->(t);
MATCH (i:Issue), (t {_key: 'security'}) WHERE i.number % 7 = 0 AND i.number <= 70 CREATE (i)-[:TAGGED]->(t);
MATCH (i:Issue) WHERE i.number > 20 AND i.number % 20 > 0
MATCH (parent {_key: 'i' + toString(i.number - i.number % 20 + i.number % 20 / 3)}) CREATE (i)-[:PART_OF]->(parent);
UNWIND range(1, $n) AS c
MATCH (i {_key: 'i' + toString(CASE c % 2 WHEN 0 THEN 1 ELSE 2 + c / 4 END)})
CREATE (:Comment {_key: 'c' + toString(c), at: c, email: 'user' + toString(2 + c / 17) + '@example.org'})-[:ON]->(i);
UNWIND range(1, $n / 10) AS u
MATCH (user {_key: 'u' + toString(u)}), (p {_key: 'p1'}), (t {_key: 't' + toString(1 + u / 6)})
CREATE (t)<-[:MEMBER_OF]-(user)-[:WATCHES {since: u}]->(p);
MATCH (u {_key: 'u2'}), (p:Project) WHERE p._key IN ['p2', 'p3', 'p4'] CREATE (u)-[:WATCHES {since: 0}]->(p);
UNWIND range(1, $n / 50) AS k MATCH (t {_key: 't' + toString(k)}), (p {_key: 'p' + toString(k)}) CREATE (t)-[:MAINTAINS]->(p);
UNWIND range(2, $n / 50) AS k MATCH (t {_key: 't' + toString(k)}), (up {_key: 't' + toString(k / 2)}) CREATE (t)-[:MEMBER_OF]->(up);

CREATE CONSTRAINT FOR (u:User) REQUIRE u.login IS UNIQUE;
CREATE CONSTRAINT FOR (u:User) REQUIRE u.email IS UNIQUE;
CREATE CONSTRAINT FOR (p:Project) REQUIRE p.slug IS UNIQUE;
CREATE CONSTRAINT FOR (t:Tag) REQUIRE t.name IS UNIQUE;
CREATE CONSTRAINT FOR (i:Issue) REQUIRE i.number IS UNIQUE;
CREATE INDEX FOR (i:Issue) ON (i.created, i.number);
CREATE INDEX FOR (i:Issue) ON (i.state, i.updated);
CREATE INDEX FOR (i:Issue) ON (i.state, i.priority, i.number);
CREATE INDEX FOR (i:Issue) ON (i.due);
CREATE INDEX FOR (c:Comment) ON (c.email, c.at);
CREATE INDEX FOR (:Project)<-[:IN]-(i:Issue) ON (i) ORDER BY i.number;
CREATE INDEX FOR (:Project)<-[:IN]-(i:Issue) ON (i) ORDER BY i.state, i.updated;
CREATE INDEX FOR (:Tag)<-[:TAGGED]-(i:Issue) ON (i) ORDER BY i.number;
CREATE INDEX FOR (:Issue)<-[:ON]-(c:Comment) ON (c) ORDER BY c.at;
CREATE INDEX FOR (:Project)<-[w:WATCHES]-(u:User) ON (u) ORDER BY w.since;
