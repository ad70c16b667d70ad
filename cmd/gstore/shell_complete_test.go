package main

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
)

func TestCompletionFollowsThePlace(t *testing.T) {
	names := completer{labels: []string{"Person", "Pet shop", "P\x1b"}, types: []string{"PAYS"}, properties: []string{"price"}}
	for line, want := range map[string]string{
		"MATCH (é:P":             "Person,`Pet shop`,`P\\u001B`",
		"MATCH (a) WHERE a:per":  "Person",
		"MATCH (a)-[e:":          "PAYS",
		"MATCH (a)-[:X|P":        "PAYS",
		"MATCH (a {n: ')'})-[:p": "PAYS",
		"MATCH (a {p":            "price",
		"RETURN a.p":             "price",
		"MATCH (a) retu":         "RETURN",
		"RETURN toLow":           "toLower",
		"RETURN 'a.p":            "",
		"  ":                     "",
		":max-r":                 "max-reads",
	} {
		head, words, tail := names.complete(line+")", utf8.RuneCountInString(line))
		assert.Equal(t, want, strings.Join(words, ","), line)
		assert.True(t, strings.HasPrefix(line, head), line)
		assert.Equal(t, ")", tail, line)
	}
}
