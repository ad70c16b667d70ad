package main

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// completer holds the names of a database, for completion.
type completer struct{ labels, types, properties []string }

func newCompleter(c gstore.Contents) completer {
	return completer{slices.Sorted(maps.Keys(c.Labels)), slices.Sorted(maps.Keys(c.Types)), append([]string{schema.KeyProperty}, c.Properties...)}
}

var (
	lastWord    = regexp.MustCompile(`[\pL\pN_]*$`)
	commandWord = regexp.MustCompile(`^\s*:([\w-]*)$`)
)

// complete returns the text before the word at the cursor, the words that it may become, and
// the text after it. at counts characters.
func (v *completer) complete(line string, at int) (head string, words []string, tail string) {
	characters := []rune(line)
	head, tail = string(characters[:at]), string(characters[at:])
	if command := commandWord.FindStringSubmatch(head); command != nil {
		return strings.TrimSuffix(head, command[1]), startingWith(command[1], shellCommands), tail
	}
	word := lastWord.FindString(head)
	head = strings.TrimSuffix(head, word)
	names, isName := v.namesAfter(head)
	if !isName && word != "" {
		return head, startingWith(word, append(syntax.Keywords(), expr.Functions()...)), tail
	}
	for _, name := range startingWith(word, names) {
		words = append(words, schema.QuoteName(name))
	}
	return head, words, tail
}

// namesAfter returns the names that can follow text, and false if a keyword can.
func (v *completer) namesAfter(text string) ([]string, bool) {
	text = strings.TrimRight(text, " ")
	switch last, bracket := text[max(0, len(text)-1):], openBracket(text); {
	case bracket == '\'' || bracket == '"':
		return nil, true
	case last == "." || bracket == '{' && (last == "{" || last == ","):
		return v.properties, true
	case bracket == '[' && (last == ":" || last == "|"):
		return v.types, true
	case bracket != '{' && last == ":":
		return v.labels, true
	}
	return nil, false
}

// openBracket returns the innermost bracket or quote that text leaves open, or 0.
func openBracket(text string) rune {
	open := []rune{0}
	for _, r := range text {
		switch innermost := open[len(open)-1]; {
		case strings.ContainsRune("'\"`", innermost):
			if r == innermost {
				open = open[:len(open)-1]
			}
		case strings.ContainsRune("([{'\"`", r):
			open = append(open, r)
		case strings.ContainsRune(")]}", r) && innermost != 0:
			open = open[:len(open)-1]
		}
	}
	return open[len(open)-1]
}

// startingWith prefers the words that match in case, as Tab completes only what all have in common.
func startingWith(prefix string, words []string) []string {
	var exact, loose []string
	for _, word := range words {
		if strings.HasPrefix(word, prefix) {
			exact = append(exact, word)
		} else if strings.HasPrefix(strings.ToLower(word), strings.ToLower(prefix)) {
			loose = append(loose, word)
		}
	}
	if len(exact) > 0 {
		return exact
	}
	return loose
}
