package syntax

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
)

var accessForms = []struct {
	text string
	want schema.Access
}{
	{"CREATE CONSTRAINT c1 (Year, Award) -> (Movie, 4)", schema.Access{Name: "c1", Label: "Movie", Declared: true, Limit: 4,
		Members: []schema.Member{{Label: "Year", Direction: schema.Either}, {Label: "Award", Direction: schema.Either}}}},
	{"CREATE INDEX () → (Year, *)", schema.Access{Label: "Year"}},
	{"CREATE INDEX on () -> (Year, *)", schema.Access{Name: "on", Label: "Year"}},
	{"CREATE CONSTRAINT c4 FOR (:Award)<-[:WON]-(m:Movie)-[:RELEASED]->(:Year) REQUIRE count(m) <= 4", schema.Access{
		Name: "c4", Label: "Movie", Declared: true, Limit: 4,
		Members: []schema.Member{{Label: "Award", Type: "WON"}, {Label: "Year", Type: "RELEASED"}}}},
	{"CREATE CONSTRAINT FOR (p:Person) REQUIRE p.email IS UNIQUE", schema.Access{Label: "Person", Property: "email", Declared: true, Limit: 1}},
	{"CREATE CONSTRAINT `for` FOR (p:Person) REQUIRE count(p) <= 50 PER p.zip", schema.Access{Name: "for", Label: "Person", Property: "zip", Declared: true, Limit: 50}},
	{"CREATE CONSTRAINT FOR (p) REQUIRE count(p) <= 18446744073709551615", schema.Access{Declared: true, Limit: 1<<64 - 1}},
	{"CREATE INDEX i3 FOR (p:Person) ON (p.born)", schema.Access{Name: "i3", Label: "Person", Property: "born"}},
	{"CREATE INDEX FOR (p:Person) ON (p.last, p.first)", schema.Access{Label: "Person", Properties: []string{"last", "first"}}},
	{"CREATE CONSTRAINT FOR (p) REQUIRE (p.a, p.`b c`) IS UNIQUE", schema.Access{Properties: []string{"a", "b c"}, Declared: true, Limit: 1}},
	{"CREATE CONSTRAINT FOR (p:P) REQUIRE count(p) <= 3 PER (p.a, p.b)", schema.Access{Label: "P", Properties: []string{"a", "b"}, Declared: true, Limit: 3}},
	{"CREATE INDEX FOR (a)-[r:PAID]->(b) ON (r.ref)", schema.Access{Type: "PAID", Properties: []string{"ref"}}},
	{"CREATE CONSTRAINT FOR ()-[r:PAID]-() REQUIRE r.ref IS UNIQUE", schema.Access{Type: "PAID", Properties: []string{"ref"}, Declared: true, Limit: 1}},
	{"CREATE CONSTRAINT FOR ()-[r:T]-() REQUIRE count(r) <= 2 PER (r.a, r.b)", schema.Access{Type: "T", Properties: []string{"a", "b"}, Declared: true, Limit: 2}},
	{"CREATE INDEX FOR (:Tag)<-[r:HAS_TAG]-(p:Post) ON (p) ORDER BY p.at DESC", schema.Access{
		Label: "Post", Members: []schema.Member{{Label: "Tag", Type: "HAS_TAG"}}, OrderBy: []string{"at"}}},
	{"CREATE INDEX FOR (e)-[n:LIKES]-() ON (e) ORDER BY n.at, n.id ASC", schema.Access{
		Members: []schema.Member{{Type: "LIKES", Direction: schema.Either}}, OrderBy: []string{"at", "id"}, OrderByEdge: true}},
	{"CREATE INDEX FOR ()-->(m), (m)--(:`a b`), (m)-[:T]->(), (m)<--() ON (m)", schema.Access{Members: []schema.Member{
		{Direction: schema.Incoming}, {Label: "a b", Direction: schema.Either}, {Type: "T"}, {Direction: schema.Incoming}}}},
}

func TestAccessStatementsReadBack(t *testing.T) {
	for _, c := range accessForms {
		for _, text := range []string{c.text, c.want.String()} {
			tree, err := Parse(text)
			require.NoError(t, err, text)
			assert.Equal(t, c.want, tree.(*CreateAccess).Access, text)
		}
	}
}
