package table

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/safetext"
)

// style is a convention for the names in a header.
type style uint8

// The styles.
const (
	PlainStyle style = iota
	neo4jStyle
	GremlinStyle
)

func (s style) String() string {
	return [...]string{"plain header", "neo4j-admin header", "Gremlin header"}[s]
}

// role is what a column gives to a record.
type role uint8

// The roles.
const (
	propertyRole role = iota
	keyRole
	LabelsRole
	sourceRole
	targetRole
	TypeRole
	IgnoredRole
)

func (r role) String() string {
	return [...]string{"property", "key", "labels", "source", "target", "type", "ignored"}[r]
}

var (
	neo4jRoles = map[string]role{
		"id": keyRole, "label": LabelsRole, "labels": LabelsRole, "startid": sourceRole, "endid": targetRole,
		"type": TypeRole, "ignore": IgnoredRole,
	}
	gremlinRoles = map[string]role{"~id": keyRole, "~label": LabelsRole, "~from": sourceRole, "~to": targetRole}
	// separators are dropped from a name before it is matched, so that "Source ID" is "sourceid".
	separators = strings.NewReplacer(" ", "", "\u00a0", "", "_", "", "-", "")
)

func canonicalName(name string) string { return separators.Replace(input.FoldName(name)) }

// Column is one column of a table.
type Column struct {
	Header   string // as written
	Name     string // without its type
	Role     role
	stored   bool   // whether it gives a property, as a key may too
	prefix   string // what its id space puts before a key
	Format   cell.Format
	Declared bool // whether the format was stated, and is not to be inferred
}

// annotated is a header cell of the form name:suffix(space){options}.
type annotated struct {
	name, suffix, space string
	options             map[string]string
	hasSuffix           bool
}

func cutEnclosed(text, opening, closing string) (before, inside string) {
	text = strings.TrimRight(text, " ")
	start := strings.LastIndex(text, opening)
	if start < 0 || !strings.HasSuffix(text, closing) {
		return text, ""
	}
	return text[:start], strings.TrimSpace(text[start+1 : len(text)-1])
}

func splitAnnotation(header string) annotated {
	rest, options := cutEnclosed(header, "{", "}")
	rest, space := cutEnclosed(rest, "(", ")")
	if options == "" { // neo4j-admin's manual has both orders
		rest, options = cutEnclosed(rest, "{", "}")
	}
	colon := strings.LastIndexByte(rest, ':')
	if colon < 0 {
		return annotated{name: header}
	}
	a := annotated{name: rest[:colon], suffix: rest[colon+1:], space: space, options: map[string]string{}, hasSuffix: true}
	for option := range strings.SplitSeq(options, ",") {
		name, value, _ := strings.Cut(option, ":")
		a.options[canonicalName(name)] = strings.Trim(value, ` '"`)
	}
	return a
}

func styleOf(headers []cell.Field) style {
	for _, header := range headers {
		if r := neo4jRoles[canonicalName(splitAnnotation(header.Text).suffix)]; r == keyRole || r == sourceRole || r == targetRole {
			return neo4jStyle
		}
		if _, ok := gremlinRoles[canonicalName(header.Text)]; ok {
			return GremlinStyle
		}
	}
	return PlainStyle
}

// parseColumn reads the header cell at a position that counts from 0. It also
// returns the label that the cell gives to every node, if any.
func parseColumn(header cell.Field, position int, s style) (c Column, label string, err error) {
	c = Column{Header: strings.TrimSpace(header.Text), Declared: s != PlainStyle}
	c.Name = c.Header
	if c.Header == "" {
		c.Name, c.stored = "column"+strconv.Itoa(position+1), true
		return c, "", nil
	}
	if r, ok := gremlinRoles[canonicalName(c.Header)]; ok && s == GremlinStyle {
		c.Role = r
		return c, "", nil
	}
	a := splitAnnotation(header.Text)
	if !header.Quoted {
		a.name = strings.TrimSpace(a.name)
	}
	if r, ok := neo4jRoles[canonicalName(a.suffix)]; ok && (s == neo4jStyle || r == IgnoredRole) {
		c.Role, c.Name, c.stored = r, cmp.Or(a.name, c.Header), r == keyRole && a.name != ""
		c.Format, _ = cell.FormatNamed(a.options["idtype"])
		if a.space != "" {
			c.prefix = a.space + ":"
		}
		return c, a.options["label"], nil
	}
	c.stored = true
	format, known := cell.FormatNamed(a.suffix)
	switch {
	case known && a.name != "":
		c.Name, c.Format, c.Declared = a.name, format, true
		if a.options["encoding"] == "json" {
			c.Format.Type = cell.JSON
		}
		if s == GremlinStyle && format.Type == cell.Date {
			c.Format.Type = cell.DateOrDateTime
		}
	case known:
		err = fmt.Errorf("the column %s has a type and no name", safetext.Excerpt(c.Header))
	case a.hasSuffix && s != PlainStyle:
		err = fmt.Errorf("the column %s has the unknown type %s: use string, long, double, boolean, date or datetime, with [] for a list; if the colon is part of the name, add :string",
			safetext.Excerpt(c.Header), safetext.Excerpt(a.suffix))
	}
	return c, "", err
}

// IsCalled reports whether an option that names a column means c.
func (c *Column) IsCalled(name string) bool {
	return name != "" && (input.FoldName(name) == input.FoldName(c.Name) || input.FoldName(name) == input.FoldName(c.Header))
}

// Title names c in a message.
func (c *Column) Title() string { return cmp.Or(c.Header, c.Name) }
