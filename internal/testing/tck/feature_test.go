package tck

import (
	"fmt"
	"slices"
	"strings"
)

// scenario is one test. Each example of an outline is a scenario of its own.
type scenario struct {
	name  string
	steps []step
}

// step is one line that starts with Given, When, Then or And, with the text or the table under it.
type step struct {
	phrase string // without that keyword
	text   string
	table  [][]string
}

// parseFeature reads the part of Gherkin that the kit uses.
func parseFeature(feature, text string) []scenario {
	var (
		written []*scenario // the first is the background
		current = &scenario{}
		inText  bool
	)
	written = append(written, current)
	for line := range strings.Lines(text) {
		trimmed := strings.TrimSpace(line)
		keyword, rest, _ := strings.Cut(trimmed, " ")
		switch {
		case trimmed == `"""`:
			inText = !inText
		case inText:
			current.steps[len(current.steps)-1].text += line
		case keyword == "Scenario:" || keyword == "Scenario":
			current = &scenario{name: feature + " " + strings.TrimPrefix(rest, "Outline: ")}
			written = append(written, current)
		case keyword == examples:
			current.steps = append(current.steps, step{phrase: examples})
		case slices.Contains([]string{"Given", "When", "Then", "And"}, keyword):
			current.steps = append(current.steps, step{phrase: rest})
		case strings.HasPrefix(trimmed, "|"):
			last := &current.steps[len(current.steps)-1]
			last.table = append(last.table, cells(trimmed))
		}
	}
	var scenarios []scenario
	for _, s := range written[1:] {
		s.steps = slices.Concat(written[0].steps, s.steps)
		scenarios = append(scenarios, s.expand()...)
	}
	return scenarios
}

const examples = "Examples:"

func cells(line string) []string {
	const bar = "\x00"
	line = strings.NewReplacer(`\\`, `\`, `\|`, bar).Replace(line)
	parts := strings.Split(line, "|")
	parts = parts[1 : len(parts)-1]
	for i, part := range parts {
		parts[i] = strings.ReplaceAll(strings.TrimSpace(part), bar, "|")
	}
	return parts
}

func (s *scenario) expand() []scenario {
	last := s.steps[len(s.steps)-1]
	if last.phrase != examples {
		return []scenario{*s}
	}
	var scenarios []scenario
	for i, example := range last.table[1:] {
		var pairs []string
		for j, name := range last.table[0] {
			pairs = append(pairs, "<"+name+">", example[j])
		}
		filled := scenario{name: fmt.Sprintf("%s, example %d", s.name, i+1)}
		for _, step := range s.steps[:len(s.steps)-1] {
			filled.steps = append(filled.steps, step.fill(strings.NewReplacer(pairs...)))
		}
		scenarios = append(scenarios, filled)
	}
	return scenarios
}

func (s step) fill(r *strings.Replacer) step {
	filled := step{phrase: r.Replace(s.phrase), text: r.Replace(s.text)}
	for _, row := range s.table {
		row = slices.Clone(row)
		for i := range row {
			row[i] = r.Replace(row[i])
		}
		filled.table = append(filled.table, row)
	}
	return filled
}
