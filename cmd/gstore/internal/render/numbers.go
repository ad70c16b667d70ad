package render

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/schema"
)

// Number returns a count with its thousands set apart.
func Number(n int64) Figure {
	text := strconv.FormatInt(n, 10)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return Figure(text)
}

// Count returns a number of things, as in "1 node" or "1,200 properties".
func Count(n int64, noun string) string {
	switch stem, endsInY := strings.CutSuffix(noun, "y"); {
	case n == 1:
	case endsInY:
		noun = stem + "ies"
	case strings.HasSuffix(noun, "x"):
		noun += "es"
	default:
		noun += "s"
	}
	return string(Number(n)) + " " + noun
}

// Bytes returns a size, as in "32,768 bytes".
func Bytes(n int64) string { return Count(n, "byte") }

// Duration returns a time in milliseconds or seconds.
func Duration(d time.Duration) Figure {
	if d >= time.Second {
		return Figure(fmt.Sprintf("%.2f s", d.Seconds()))
	}
	return Figure(fmt.Sprintf("%.2f ms", d.Seconds()*1000))
}

// Changes says what a statement wrote, as in "2 nodes created, 1 property set". It is empty
// if that was nothing.
func Changes(c gstore.Changes) string {
	var parts []string
	for _, change := range []struct {
		n          int64
		noun, verb string
	}{
		{c.NodesCreated, "node", "created"}, {c.NodesDeleted, "node", "deleted"},
		{c.EdgesCreated, "edge", "created"}, {c.EdgesDeleted, "edge", "deleted"},
		{c.LabelsAdded, "label", "added"}, {c.LabelsRemoved, "label", "removed"}, {c.PropertiesSet, "property", "set"},
	} {
		if change.n > 0 {
			parts = append(parts, Count(change.n, change.noun)+" "+change.verb)
		}
	}
	return strings.Join(parts, ", ")
}

// Stats says how a statement that gave so many columns and rows was answered.
func Stats(columns int, rows int64, s gstore.Stats) []string {
	if columns == 0 && s.Reads == (gstore.Reads{}) {
		return []string{fmt.Sprint("done in ", Duration(s.Elapsed))}
	}
	summary := fmt.Sprintf("%s in %s, via %s", Count(rows, "row"), Duration(s.Elapsed), s.Via)
	if len(s.Views) > 0 {
		summary += " (" + Names(s.Views) + ")"
	}
	lines := []string{summary}
	if r := s.Reads; rows > 0 || r != (gstore.Reads{}) {
		lines = append(lines, fmt.Sprintf("read %s, %s, %s and %s",
			Count(r.Nodes, "node"), Count(r.Edges, "edge"), Count(r.View, "view entry"), Count(r.Records, "record")),
			"work: "+Count(s.Work, "unit"))
	}
	if s.Bound != nil {
		lines = append(lines, fmt.Sprintf("bound: %s and %s; it holds %s", Count(s.Bound.Nodes, "node"), Count(s.Bound.Edges, "edge"), s.Bound.Holds))
	}
	return lines
}

// Names lists names as a query spells them.
func Names(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = schema.QuoteName(name)
	}
	return strings.Join(quoted, ", ")
}
