package graphfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/safetext"
)

const none = -1

// errNoRoles means that a row names neither a key nor two ends, and so may be no header at all.
var errNoRoles = errors.New("no column is known as a key or as the ends of an edge")

// The names by which a plain header gives roles, the preferred first.
var (
	plainKeys = []string{"id", "key", "nodeid"}
	plainEnds = [][2]string{
		{"source", "target"}, {"from", "to"}, {"src", "dst"},
		{"sourceid", "targetid"}, {"fromid", "toid"}, {"srcid", "dstid"}, {"startid", "endid"}, {"fromnodeid", "tonodeid"},
	}
)

// layout says how the columns of a table make a node or an edge.
type layout struct {
	style   style
	columns []column
	source  Source // with the labels that the header adds

	// Positions in columns, or none.
	key, from, to, edgeType int
	labels                  []int
	properties              []int // sorted by name
	// maybeDirection says that the type column may be Gephi's, which holds Directed or Undirected.
	maybeDirection bool
}

func (l *layout) holdsEdges() bool { return l.from != none }

func newLayout(headers []field, source Source, o *Options) (*layout, error) {
	l := &layout{style: styleOf(headers), source: source, key: none, from: none, to: none, edgeType: none}
	for i, header := range headers {
		c, label, err := parseColumn(header, i, l.style)
		if err != nil && !slices.ContainsFunc(o.IgnoreColumns, c.isCalled) && l.style != plainStyle {
			return nil, err
		}
		if label != "" {
			l.source.Labels = l.source.withLabels([]string{label})
		}
		c.applyOptions(o)
		l.columns = append(l.columns, c)
	}
	if err := l.assignRoles(o); err != nil {
		return nil, err
	}
	return l, l.listProperties()
}

func (c *column) applyOptions(o *Options) {
	for name, format := range o.ColumnTypes {
		if c.isCalled(name) {
			c.format, c.declared = format, true
		}
	}
	c.format.Separator, c.format.Mark, c.format.Order = o.ArrayDelimiter, o.Mark, o.Order
	if slices.ContainsFunc(o.IgnoreColumns, c.isCalled) {
		c.role, c.stored = ignoredRole, false
	}
}

// find returns the column that an option names, or else the first with a role, or
// else the first in a plain header with one of the usual names.
func (l *layout) find(option string, r role, usual ...string) int {
	if i := slices.IndexFunc(l.columns, func(c column) bool { return c.isCalled(option) }); i != none {
		return i
	}
	if l.style != plainStyle {
		return slices.IndexFunc(l.columns, func(c column) bool { return c.role == r })
	}
	for _, name := range usual {
		if i := slices.IndexFunc(l.columns, func(c column) bool { return c.role == propertyRole && squash(c.name) == name }); i != none {
			return i
		}
	}
	return none
}

func (l *layout) assignRoles(o *Options) error {
	if l.source.Holds != Nodes || l.style != plainStyle {
		for _, ends := range plainEnds {
			from, to := l.find(o.SourceColumn, sourceRole, ends[0]), l.find(o.TargetColumn, targetRole, ends[1])
			if from != none && to != none && from != to {
				l.from, l.to = from, to
				return l.assignEdgeRoles(o)
			}
		}
	}
	if l.key = l.find(o.KeyColumn, keyRole, plainKeys...); l.key == none || l.source.Holds == Edges {
		return l.missingRole()
	}
	key := &l.columns[l.key]
	if key.role == propertyRole { // a key under a name of its own is a property too
		key.stored = l.style != plainStyle || key.header != "" && !slices.Contains(plainKeys, squash(key.name))
	}
	key.role = keyRole
	for _, i := range []int{l.find(o.LabelColumn, labelsRole), l.find("", labelsRole, "labels")} {
		if i != none && i != l.key {
			l.give(i, labelsRole)
		}
	}
	for i, c := range l.columns {
		switch {
		case c.role == labelsRole:
			l.labels = append(l.labels, i)
		case c.role == sourceRole || c.role == targetRole || c.role == typeRole || c.role == keyRole && i != l.key:
			return fmt.Errorf("the column %s has no place in a file of nodes with the key %s", safetext.Excerpt(c.header), safetext.Excerpt(key.title()))
		}
	}
	return nil
}

func (l *layout) assignEdgeRoles(o *Options) error {
	if l.source.Holds == Nodes {
		return errors.New("it was given as nodes, but its header is that of edges")
	}
	if l.style == gremlinStyle {
		for i := range l.columns {
			switch c := &l.columns[i]; c.role {
			case keyRole:
				c.role = ignoredRole // an edge has no key
			case labelsRole:
				c.role = typeRole
			}
		}
	}
	l.give(l.from, sourceRole)
	l.give(l.to, targetRole)
	if l.edgeType = l.find(o.TypeColumn, typeRole, "type"); l.edgeType != none {
		l.maybeDirection = l.style == plainStyle && !l.columns[l.edgeType].isCalled(o.TypeColumn)
		l.give(l.edgeType, typeRole)
	}
	for i, c := range l.columns {
		if c.role != propertyRole && c.role != ignoredRole && i != l.from && i != l.to && i != l.edgeType {
			return fmt.Errorf("the column %s has no place in this file of edges; --ignore-column leaves it out", safetext.Excerpt(c.header))
		}
	}
	return nil
}

func (l *layout) give(i int, r role) { l.columns[i].role, l.columns[i].stored = r, false }

func (l *layout) missingRole() error {
	switch {
	case l.style == plainStyle:
		return errNoRoles
	case l.key != none:
		return errors.New("it was given as edges, but its header is that of nodes")
	case l.style == gremlinStyle:
		return errors.New("a Gremlin header needs ~id, or both ~from and ~to")
	}
	return errors.New("a neo4j-admin header needs :ID, or both :START_ID and :END_ID")
}

func (l *layout) listProperties() error {
	for i, c := range l.columns {
		if c.stored {
			l.properties = append(l.properties, i)
		}
	}
	slices.SortStableFunc(l.properties, func(i, j int) int { return strings.Compare(l.columns[i].name, l.columns[j].name) })
	for i := 1; i < len(l.properties); i++ {
		// One property may have a column for each of its types.
		if a, b := &l.columns[l.properties[i-1]], &l.columns[l.properties[i]]; a.name == b.name && a.header == b.header {
			return fmt.Errorf("two columns are called %s", safetext.Excerpt(a.name))
		}
	}
	return nil
}

// file returns the description of a file with this layout.
func (l *layout) file(name string) *ingest.File {
	if l.holdsEdges() {
		return &ingest.File{Name: name, SourceColumn: l.columns[l.from].title(), TargetColumn: l.columns[l.to].title()}
	}
	return &ingest.File{Name: name, KeyColumn: l.columns[l.key].title()}
}

// describe lists the columns in the report, and remembers their names.
func (r *reader) describe(l *layout, report *Report) {
	report.Columns = nil
	for _, c := range l.columns {
		r.columns[foldName(c.name)], r.columns[foldName(c.header)] = true, true
		described := Column{Name: strings.Clone(c.title()), Role: roleNames[c.role]}
		if c.stored {
			described.Type = c.format.String()
		}
		report.Columns = append(report.Columns, described)
		if c.stored && l.style == plainStyle && foldName(c.name) == "label" {
			noteLabelColumn(report, c.name, l.holdsEdges())
		}
	}
}

func noteLabelColumn(report *Report, name string, onEdges bool) {
	advice := "--label-column %[1]s makes it the nodes' label"
	if onEdges {
		advice = "--type-column %[1]s makes it the edges' type (--label-column is for nodes)"
	}
	report.note("%[1]s is kept as a property; "+advice, name)
}

// explainNoRoles turns errNoRoles into advice for a table whose first row is given.
func explainNoRoles(first []field, holds Content) error {
	const shown = 8
	names := make([]string, min(len(first), shown))
	for i := range names {
		names[i] = safetext.Excerpt(first[i].text)
	}
	advice := [...]string{
		AnyContent: "for nodes name the key with --key-column; for edges name the ends with --source-column and --target-column",
		Nodes:      "name the key with --key-column",
		Edges:      "name the ends with --source-column and --target-column",
	}
	return fmt.Errorf("%w among %s: %s", errNoRoles, cmp.Or(strings.Join(names, ", "), "none"), advice[holds])
}
