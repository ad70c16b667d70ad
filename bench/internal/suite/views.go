package suite

import (
	"fmt"
	"strings"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/bench/internal/measure"
)

// viewFilter fills in the conditions of the views and their queries. Each passes from a
// sixth to a quarter of its label, and each label is about a third of the graph.
type viewFilter struct{ age, score, year, length int }

var viewFilters = []viewFilter{{18, 0, 2005, 1}, {34, 400, 2012, 376}, {50, 800, 2020, 751}}

// where returns the conditions on some variables: a and w by age, b by score, p and q by year, c by length.
func (a viewFilter) where(variables string) string {
	var conditions []string
	for _, variable := range variables {
		property, least, count := "age", a.age, 8
		switch variable {
		case 'b':
			property, least, count = "score", a.score, 200
		case 'p', 'q':
			property, least, count = "year", a.year, 5
		case 'c':
			property, least, count = "length", a.length, 250
		}
		conditions = append(conditions, fmt.Sprintf("%c.%s >= %d AND %[1]c.%[2]s <= %[4]d", variable, property, least, least+count-1))
	}
	return " WHERE " + strings.Join(conditions, " AND ")
}

const (
	friendsPattern = "(a:Person)-[:KNOWS]->(b:Person)-[:KNOWS]->(a)"
	readersPattern = "(b:Person)-[:LIKES]->(p:Post)-[:HAS_CREATOR]->(w:Person)"
	threadsPattern = "(b:Person)-[:LIKES]->(c:Comment)-[:REPLY_OF]->(q:Post)"
)

// filteredViews returns three views for each filter.
func filteredViews() (statements []string) {
	for i, a := range viewFilters {
		statements = append(statements,
			fmt.Sprintf("CREATE VIEW friends%d AS MATCH SIMULATION %s%s", i, friendsPattern, a.where("ab")),
			fmt.Sprintf("CREATE VIEW readers%d AS MATCH SIMULATION %s%s", i, readersPattern, a.where("bpw")),
			fmt.Sprintf("CREATE VIEW threads%d AS MATCH SIMULATION %s%s", i, threadsPattern, a.where("bcq")))
	}
	return statements
}

// socialWithViews also has an index for every condition.
func socialWithViews(edges int64) gstoreGraph {
	return generatedForGstore("views", gstore.Social, edges, socialIndexes, []string{"CREATE INDEX post_year FOR (p:Post) ON (p.year)"}, filteredViews())
}

func plainSocial(edges int64) gstoreGraph { return generatedForGstore("plain", gstore.Social, edges) }

// Each query joins two views, so no view holds its answer.
var viewQueries = []struct{ id, title, text string }{
	{"acyclic", "simulation, acyclic", "MATCH SIMULATION " + readersPattern + ", " + threadsPattern + viewFilters[0].where("bpwcq") + " RETURN count(b)"},
	{"cyclic", "simulation, cyclic", cyclicViewQuery},
	{"dual-acyclic", "dual simulation, acyclic", "MATCH DUAL SIMULATION " + readersPattern + ", " + threadsPattern + viewFilters[2].where("bpwcq") + " RETURN count(p)"},
	{"dual-cyclic", "dual simulation, cyclic", "MATCH DUAL SIMULATION " + friendsPattern + ", " + threadsPattern + viewFilters[0].where("abcq") + " RETURN count(a)"},
}

var cyclicViewQuery = "MATCH SIMULATION " + friendsPattern + ", " + readersPattern + viewFilters[1].where("abpw") + " RETURN count(a)"

func (s *Suite) fromViews() (cases []*measure.Case) {
	g, chooses := socialWithViews(s.Edges), speedupGoal(1/1.3, "gstore", "the direct answer with indexes")
	chooses.Subject = "auto"
	for _, q := range viewQueries {
		cases = append(cases, &measure.Case{
			Workload: measure.Workload{
				ID: "views/" + q.id, Title: "From views: " + q.title, Definition: g.name + q.text,
				Goals: []measure.Goal{speedupGoal(23, "the direct answer"), speedupGoal(10, "the direct answer with indexes"), chooses},
			},
			Contenders: []measure.Contender{
				s.gstoreContender("gstore", g, asWritten(q.text, gstore.ViaViews), (*gstoreSession).measureViews),
				s.gstoreContender("the direct answer", plainSocial(s.Edges), asWritten(q.text, gstore.ViaGraph), nil),
				s.gstoreContender("the direct answer with indexes", g, asWritten(q.text, gstore.ViaGraph), nil),
				s.gstoreContender("auto", g, asWritten(q.text, gstore.ViaAuto), nil),
			},
		})
	}
	return cases
}
