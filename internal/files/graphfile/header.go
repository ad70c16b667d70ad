package graphfile

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/gstore-db/gstore/internal/files/graphfile/cell"
	"github.com/gstore-db/gstore/internal/safetext"
)

// style is a convention for the names in a header.
type style uint8

const (
	plainStyle style = iota
	neo4jStyle
	gremlinStyle
)

var styleNames = [...]string{"plain header", "neo4j-admin header", "Gremlin header"}

// role is what a column gives to a record.
type role uint8

const (
	propertyRole role = iota
	keyRole
	labelsRole
	sourceRole
	targetRole
	typeRole
	ignoredRole
)

var roleNames = [...]string{"property", "key", "labels", "source", "target", "type", "ignored"}

var (
	neo4jRoles = map[string]role{
		"id": keyRole, "label": labelsRole, "labels": labelsRole, "startid": sourceRole, "endid": targetRole,
		"type": typeRole, "ignore": ignoredRole,
	}
	gremlinRoles = map[string]role{"~id": keyRole, "~label": labelsRole, "~from": sourceRole, "~to": targetRole}
	// separators are dropped from a name before it is matched, so that "Source ID" is "sourceid".
	separators = strings.NewReplacer(" ", "", "\u00a0", "", "_", "", "-", "")
)

func squash(name string) string { return separators.Replace(foldName(name)) }

// column is one column of a table.
type column struct {
	header   string // as written
	name     string // without its type
	role     role
	stored   bool   // whether it gives a property, as a key may too
	prefix   string // what its id space puts before a key
	format   cell.Format
	declared bool // whether the format was stated, and is not to be inferred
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
		a.options[squash(name)] = strings.Trim(value, ` '"`)
	}
	return a
}

func styleOf(headers []field) style {
	for _, header := range headers {
		if r := neo4jRoles[squash(splitAnnotation(header.text).suffix)]; r == keyRole || r == sourceRole || r == targetRole {
			return neo4jStyle
		}
		if _, ok := gremlinRoles[squash(header.text)]; ok {
			return gremlinStyle
		}
	}
	return plainStyle
}

// parseColumn reads the header cell at a position that counts from 0. It also
// returns the label that the cell gives to every node, if any.
func parseColumn(header field, position int, s style) (c column, label string, err error) {
	c = column{header: strings.TrimSpace(header.text), declared: s != plainStyle}
	c.name = c.header
	if c.header == "" {
		c.name, c.stored = "column"+strconv.Itoa(position+1), true
		return c, "", nil
	}
	if r, ok := gremlinRoles[squash(c.header)]; ok && s == gremlinStyle {
		c.role = r
		return c, "", nil
	}
	a := splitAnnotation(header.text)
	if !header.quoted {
		a.name = strings.TrimSpace(a.name)
	}
	if r, ok := neo4jRoles[squash(a.suffix)]; ok && (s == neo4jStyle || r == ignoredRole) {
		c.role, c.name, c.stored = r, cmp.Or(a.name, c.header), r == keyRole && a.name != ""
		c.format, _ = cell.Named(a.options["idtype"])
		if a.space != "" {
			c.prefix = a.space + ":"
		}
		return c, a.options["label"], nil
	}
	c.stored = true
	format, known := cell.Named(a.suffix)
	switch {
	case known && a.name != "":
		c.name, c.format, c.declared = a.name, format, true
		if a.options["encoding"] == "json" {
			c.format.Type = cell.JSON
		}
		if s == gremlinStyle && format.Type == cell.Date {
			c.format.Type = cell.DateOrDateTime
		}
	case known:
		err = fmt.Errorf("the column %s has a type and no name", safetext.Excerpt(c.header))
	case a.hasSuffix && s != plainStyle:
		err = fmt.Errorf("the column %s has the unknown type %s: use string, long, double, boolean, date or datetime, with [] for a list; if the colon is part of the name, add :string",
			safetext.Excerpt(c.header), safetext.Excerpt(a.suffix))
	}
	return c, "", err
}

// isCalled reports whether an option that names a column means c.
func (c *column) isCalled(name string) bool {
	return name != "" && (foldName(name) == foldName(c.name) || foldName(name) == foldName(c.header))
}

// title names c in a message.
func (c *column) title() string { return cmp.Or(c.header, c.name) }
