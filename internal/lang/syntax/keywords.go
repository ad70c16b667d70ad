package syntax

import (
	"slices"
	"strings"
)

var keywords = strings.Fields(`ALL AND AS ASC ASCENDING BEGIN BY CASE COMMIT CONSTRAINT CONSTRAINTS CONTAINS
	COUNT CREATE DEFERRED DELETE DESC DESCENDING DETACH DISTINCT DROP DUAL ELSE END ENDS EXISTS EXPLAIN FALSE FOR
	FORCE IF IN INDEX INDEXES IS ISOMORPHIC LIMIT MATCH MATCHES MERGE NOT NULL ON OPTIONAL OR ORDER PER PROFILE REFRESH
	REMOVE REQUIRE RETURN ROLLBACK SET SHOW SIMULATION SKIP STARTS THEN TRUE UNION UNIQUE UNWIND VIEW VIEWS WHEN
	WHERE WITH XOR`)

// Keywords returns the words of the language, sorted and in upper case, for completion.
func Keywords() []string { return slices.Clone(keywords) }

// followsExpression holds the keywords that more likely end a missing expression than name a variable.
var followsExpression = strings.Fields(`AND AS CREATE DELETE DETACH ELSE LIMIT MATCH MERGE OPTIONAL OR REMOVE
	RETURN SET SKIP THEN UNION UNWIND WHEN WHERE WITH XOR`)

// unsupportedClauses maps the first word of a clause or command to what an error calls it.
var unsupportedClauses = map[string]string{
	"call": "CALL; there are no procedures and no CALL subqueries", "foreach": "FOREACH; use UNWIND",
	"load": "LOAD CSV; use gstore import", "using": "USING; the planner takes no hints",
	"start": "START; use MATCH", "use": "USE; a file holds one graph", "yield": "YIELD",
}

// commonMistakes maps a token that comes from SQL or from a word processor to what is written here.
var commonMistakes = map[string]string{
	"group":  "the items beside an aggregate are the keys of its groups, so leave GROUP BY out",
	"having": "write WITH ... WHERE", "offset": "write SKIP, before any LIMIT",
	"like": "use STARTS WITH, ENDS WITH, CONTAINS or =~", "between": "write low <= x <= high",
	"“": straightQuotes, "”": straightQuotes, "‘": straightQuotes, "’": straightQuotes,
}

// unsupportedFunctions maps a function to the reason why it is refused.
var unsupportedFunctions = map[string]string{
	"time": onlyDates, "localtime": onlyDates, "localdatetime": onlyDates, "duration": onlyDates,
	"point": noSpace, "distance": noSpace,
	"filter": useComprehension, "extract": useComprehension,
	"shortestpath": useMatch, "allshortestpaths": useMatch,
}

const (
	straightQuotes   = "use straight quotes"
	onlyDates        = "the temporal types are date and datetime"
	noSpace          = "there are no spatial types"
	useComprehension = "use a list comprehension"
	useMatch         = "it works only in MATCH"
)

// mixedCaseFunctions maps a name in lower case to its usual spelling, where they differ.
var mixedCaseFunctions = func() map[string]string {
	names := map[string]string{}
	for name := range strings.FieldsSeq(`elementId endNode isEmpty isNaN lTrim percentileCont percentileDisc
		randomUUID rTrim startNode stDev stDevP toBoolean toBooleanList toBooleanOrNull toFloat toFloatList
		toFloatOrNull toInteger toIntegerList toIntegerOrNull toLower toString toStringList toStringOrNull toUpper`) {
		names[foldCase(name)] = name
	}
	return names
}()

// foldCase lowers ASCII letters only, so that no other letter turns a name into a keyword.
func foldCase(word string) string {
	return strings.Map(func(r rune) rune {
		if 'A' <= r && r <= 'Z' {
			return r + 'a' - 'A'
		}
		return r
	}, word)
}
