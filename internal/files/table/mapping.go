package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/safetext"
)

const none = -1

// ErrNoRoles means that a row names neither a key nor two ends, and so may be no header at all.
var ErrNoRoles = errors.New("no column is known as a key or as the ends of an edge")

// The names by which a plain header gives roles, the preferred first.
var (
	plainKeys = []string{"id", "key", "nodeid"}
	plainEnds = [][2]string{
		{"source", "target"}, {"from", "to"}, {"src", "dst"},
		{"sourceid", "targetid"}, {"fromid", "toid"}, {"srcid", "dstid"}, {"startid", "endid"}, {"fromnodeid", "tonodeid"},
	}
)

// Mapping says how the columns of a table make a node or an edge.
type Mapping struct {
	Style   style
	Columns []Column
	Source  input.Source // with the labels that the header adds

	// Positions in Columns, or -1.
	key, From, To, EdgeType int
	labels                  []int
	Properties              []int // sorted by name
	// MaybeDirection says that the type column may be Gephi's, which holds Directed or Undirected.
	MaybeDirection bool
}

// HoldsEdges reports whether each row is an edge, and not a node.
func (m *Mapping) HoldsEdges() bool { return m.From != none }

// NewMapping finds the role and the format of each column from its header, and from the options.
func NewMapping(headers []cell.Field, source input.Source, o *input.Options) (*Mapping, error) {
	m := &Mapping{Style: styleOf(headers), Source: source, key: none, From: none, To: none, EdgeType: none}
	for i, header := range headers {
		c, label, err := parseColumn(header, i, m.Style)
		if err != nil && !slices.ContainsFunc(o.IgnoreColumns, c.IsCalled) && m.Style != PlainStyle {
			return nil, err
		}
		if label != "" {
			m.Source.Labels = m.Source.WithLabels([]string{label})
		}
		c.ApplyOptions(o)
		m.Columns = append(m.Columns, c)
	}
	if err := m.assignRoles(o); err != nil {
		return nil, err
	}
	return m, m.listProperties()
}

// ApplyOptions gives c the type and the settings that the options state, or leaves it out.
func (c *Column) ApplyOptions(o *input.Options) {
	for name, format := range o.ColumnTypes {
		if c.IsCalled(name) {
			c.Format, c.Declared = format, true
		}
	}
	c.Format.Separator, c.Format.Mark, c.Format.Order = o.ArrayDelimiter, o.Mark, o.Order
	if slices.ContainsFunc(o.IgnoreColumns, c.IsCalled) {
		c.Role, c.stored = IgnoredRole, false
	}
}

// find returns the column that an option names, or else the first with a role, or
// else the first in a plain header with one of the usual names.
func (m *Mapping) find(option string, r role, usual ...string) int {
	if i := slices.IndexFunc(m.Columns, func(c Column) bool { return c.IsCalled(option) }); i != none {
		return i
	}
	if m.Style != PlainStyle {
		return slices.IndexFunc(m.Columns, func(c Column) bool { return c.Role == r })
	}
	for _, name := range usual {
		if i := slices.IndexFunc(m.Columns, func(c Column) bool { return c.Role == propertyRole && canonicalName(c.Name) == name }); i != none {
			return i
		}
	}
	return none
}

func (m *Mapping) assignRoles(o *input.Options) error {
	if m.Source.Holds != input.Nodes || m.Style != PlainStyle {
		for _, ends := range plainEnds {
			from, to := m.find(o.SourceColumn, sourceRole, ends[0]), m.find(o.TargetColumn, targetRole, ends[1])
			if from != none && to != none && from != to {
				m.From, m.To = from, to
				return m.assignEdgeRoles(o)
			}
		}
	}
	if m.key = m.find(o.KeyColumn, keyRole, plainKeys...); m.key == none || m.Source.Holds == input.Edges {
		return m.missingRole()
	}
	key := &m.Columns[m.key]
	if key.Role == propertyRole { // a key under a name of its own is a property too
		key.stored = m.Style != PlainStyle || key.Header != "" && !slices.Contains(plainKeys, canonicalName(key.Name))
	}
	key.Role = keyRole
	for _, i := range []int{m.find(o.LabelColumn, LabelsRole), m.find("", LabelsRole, "labels")} {
		if i != none && i != m.key {
			m.assign(i, LabelsRole)
		}
	}
	for i, c := range m.Columns {
		switch {
		case c.Role == LabelsRole:
			m.labels = append(m.labels, i)
		case c.Role == sourceRole || c.Role == targetRole || c.Role == TypeRole || c.Role == keyRole && i != m.key:
			return fmt.Errorf("the column %s has no place in a file of nodes with the key %s", safetext.Excerpt(c.Header), safetext.Excerpt(key.Title()))
		}
	}
	return nil
}

func (m *Mapping) assignEdgeRoles(o *input.Options) error {
	if m.Source.Holds == input.Nodes {
		return errors.New("it was given as nodes, but its header is that of edges")
	}
	if m.Style == GremlinStyle {
		for i := range m.Columns {
			switch c := &m.Columns[i]; c.Role {
			case keyRole:
				c.Role = IgnoredRole // an edge has no key
			case LabelsRole:
				c.Role = TypeRole
			}
		}
	}
	m.assign(m.From, sourceRole)
	m.assign(m.To, targetRole)
	if m.EdgeType = m.find(o.TypeColumn, TypeRole, "type"); m.EdgeType != none {
		m.MaybeDirection = m.Style == PlainStyle && !m.Columns[m.EdgeType].IsCalled(o.TypeColumn)
		m.assign(m.EdgeType, TypeRole)
	}
	for i, c := range m.Columns {
		if c.Role != propertyRole && c.Role != IgnoredRole && i != m.From && i != m.To && i != m.EdgeType {
			return fmt.Errorf("the column %s has no place in this file of edges; --ignore-column leaves it out", safetext.Excerpt(c.Header))
		}
	}
	return nil
}

func (m *Mapping) assign(i int, r role) { m.Columns[i].Role, m.Columns[i].stored = r, false }

// IgnoreTypeColumn is for a type column that has turned out to hold only directions.
func (m *Mapping) IgnoreTypeColumn() {
	m.assign(m.EdgeType, IgnoredRole)
	m.EdgeType, m.MaybeDirection = none, false
}

func (m *Mapping) missingRole() error {
	switch {
	case m.Style == PlainStyle:
		return ErrNoRoles
	case m.key != none:
		return errors.New("it was given as edges, but its header is that of nodes")
	case m.Style == GremlinStyle:
		return errors.New("a Gremlin header needs ~id, or both ~from and ~to")
	}
	return errors.New("a neo4j-admin header needs :ID, or both :START_ID and :END_ID")
}

func (m *Mapping) listProperties() error {
	for i, c := range m.Columns {
		if c.stored {
			m.Properties = append(m.Properties, i)
		}
	}
	slices.SortStableFunc(m.Properties, func(i, j int) int { return strings.Compare(m.Columns[i].Name, m.Columns[j].Name) })
	for i := 1; i < len(m.Properties); i++ {
		// One property may have a column for each of its types.
		if a, b := &m.Columns[m.Properties[i-1]], &m.Columns[m.Properties[i]]; a.Name == b.Name && a.Header == b.Header {
			return fmt.Errorf("two columns are called %s", safetext.Excerpt(a.Name))
		}
	}
	return nil
}

// File returns the description of a file with this mapping.
func (m *Mapping) File(name string) *ingest.File {
	if m.HoldsEdges() {
		return &ingest.File{Name: name, SourceColumn: m.Columns[m.From].Title(), TargetColumn: m.Columns[m.To].Title()}
	}
	return &ingest.File{Name: name, KeyColumn: m.Columns[m.key].Title()}
}

// Describe lists the columns in the report, and remembers their names.
func (m *Mapping) Describe(in *input.Stream) {
	report := in.Report
	report.Columns = nil
	for _, c := range m.Columns {
		in.SawColumn(c.Name)
		in.SawColumn(c.Header)
		described := input.ColumnReport{Name: strings.Clone(c.Title()), Role: c.Role.String()}
		if c.stored {
			described.Type = c.Format.String()
		}
		report.Columns = append(report.Columns, described)
		if c.stored && m.Style == PlainStyle && input.FoldName(c.Name) == "label" {
			noteLabelColumn(report, c.Name, m.HoldsEdges())
		}
	}
}

func noteLabelColumn(report *input.Report, name string, onEdges bool) {
	advice := "--label-column %[1]s makes it the nodes' label"
	if onEdges {
		advice = "--type-column %[1]s makes it the edges' type (--label-column is for nodes)"
	}
	report.Note("%[1]s is kept as a property; "+advice, name)
}

// ExplainNoRoles turns ErrNoRoles into advice for a table whose first row is given.
func ExplainNoRoles(first []cell.Field, holds input.Content) error {
	const shown = 8
	names := make([]string, min(len(first), shown))
	for i := range names {
		names[i] = safetext.Excerpt(first[i].Text)
	}
	advice := [...]string{
		input.AnyContent: "for nodes name the key with --key-column; for edges name the ends with --source-column and --target-column",
		input.Nodes:      "name the key with --key-column",
		input.Edges:      "name the ends with --source-column and --target-column",
	}
	return fmt.Errorf("%w among %s: %s", ErrNoRoles, cmp.Or(strings.Join(names, ", "), "none"), advice[holds])
}
