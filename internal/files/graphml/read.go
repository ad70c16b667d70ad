package graphml

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/files/table"
	"github.com/gstore-db/gstore/internal/files/textin"
	"github.com/gstore-db/gstore/schema"
)

// reader walks the elements of a GraphML file.
type reader struct {
	in      *input.Stream
	source  *xmlSource
	decoder *xml.Decoder
	depth   int
	keys    declarations
	batch   ingest.Batch
	yielded int64 // the offset at which the batch began
}

// xmlSource counts lines of every kind, and ends the input when one token, or one
// node or edge, passes the limit on a row.
type xmlSource struct {
	*bufio.Reader
	line int64
	left int
	last byte
}

func (s *xmlSource) ReadByte() (byte, error) {
	if s.left--; s.left < 0 {
		return 0, fmt.Errorf("%w: an XML element is longer than %d MiB", schema.ErrLimit, textin.MaxRowBytes>>20)
	}
	c, err := s.Reader.ReadByte()
	if c == '\r' || c == '\n' && s.last != '\r' {
		s.line++
	}
	s.last = c
	return c, err
}

// Detect reports whether text starts as XML does. Read says so if that is no GraphML.
func Detect(text string) bool {
	return slices.ContainsFunc([]string{"<?xml", "<!", "<graphml", "<gexf", "<html"}, func(s string) bool { return strings.HasPrefix(text, s) })
}

// Read reads the nodes and edges of a GraphML file.
func Read(in *input.Stream) error {
	in.Report.Format = "GraphML"
	g := &reader{in: in, source: &xmlSource{Reader: bufio.NewReader(in.Text), line: 1, left: textin.MaxRowBytes}}
	g.batch.Reset(in.File)
	g.decoder = xml.NewDecoder(g.source)
	g.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	found := false
	_, err := g.children(func(root xml.StartElement) error {
		if found = true; root.Name.Local != "graphml" {
			return fmt.Errorf("it is XML with the root <%s>, and not GraphML", root.Name.Local)
		}
		return g.readContainer()
	})
	if errors.Is(err, io.EOF) {
		if err = nil; !found {
			err = errors.New("the XML has no <graphml> element")
		}
	}
	if err != nil {
		return g.explain(err)
	}
	g.keys.describe(in)
	return in.Yield(&g.batch)
}

func (g *reader) explain(err error) error {
	var syntax *xml.SyntaxError
	switch {
	case input.IsLocated(err):
		return err
	case !errors.As(err, &syntax):
	case syntax.Msg == "invalid UTF-8":
		err = textin.ErrEncoding
	default:
		err = fmt.Errorf("invalid XML: %+q", syntax.Msg)
	}
	return g.in.ErrorAt(g.source.line, err)
}

// children calls visit for each child of the open element, which must read that
// child to its end. It returns the text that stands directly in the element.
func (g *reader) children(visit func(xml.StartElement) error) (string, error) {
	if g.depth++; g.depth > schema.MaxNesting {
		return "", fmt.Errorf("%w: XML elements are nested more than %d deep", schema.ErrLimit, schema.MaxNesting)
	}
	defer func() { g.depth-- }()
	var text []byte
	for hasChildren := false; ; {
		token, err := g.decoder.Token()
		if err != nil {
			return "", err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if err := visit(token); err != nil {
				return "", err
			}
			hasChildren = true
		case xml.EndElement:
			return string(text), nil
		case xml.CharData:
			if !hasChildren { // what follows a child is indentation
				text = append(text, token...)
			}
		case xml.Directive:
			if strings.Contains(string(token), "ENTITY") {
				return "", fmt.Errorf("%w: the file defines XML entities, which are never expanded: write their text out", schema.ErrLimit)
			}
		}
	}
}

func (g *reader) skip(xml.StartElement) error {
	_, err := g.children(g.skip)
	return err
}

// readContainer reads the content of <graphml> or <graph>.
func (g *reader) readContainer() error {
	_, err := g.children(func(e xml.StartElement) error {
		g.source.left = textin.MaxRowBytes
		switch e.Name.Local {
		case "key":
			return g.readKey(e)
		case "graph":
			return g.readContainer()
		case "node", "edge":
			return g.readElement(e)
		case "hyperedge":
			g.batch.Reject(ingest.Origin{Line: g.source.line}, "", errors.New("a hyperedge cannot be stored: an edge has two ends"))
		case "data":
			text, err := g.children(g.skip)
			if strings.TrimSpace(text) != "" {
				g.in.Report.Note("the data of the graph as a whole was left out")
			}
			return err
		}
		return g.skip(e)
	})
	return err
}

func (g *reader) readKey(e xml.StartElement) error {
	key := newKey(e, g.in.Options)
	_, err := g.children(func(child xml.StartElement) error {
		text, err := g.children(g.skip)
		if child.Name.Local == "default" {
			key.byDefault = text
		}
		return err
	})
	return cmp.Or(err, g.keys.add(key))
}

// readElement reads a node or an edge.
func (g *reader) readElement(e xml.StartElement) error {
	record := element{start: e, at: ingest.Origin{Line: g.source.line}}
	_, err := g.children(func(child xml.StartElement) error {
		switch child.Name.Local {
		case "data":
			return g.readData(child, &record)
		case "graph":
			g.in.Report.Note("its nested graphs were flattened, and each group is a node")
			return g.readContainer()
		}
		return g.skip(child)
	})
	if err != nil {
		return err
	}
	g.add(&record)
	if offset := g.decoder.InputOffset(); offset-g.yielded > input.HeadBytes {
		g.yielded = offset
		defer g.batch.Reset(g.in.File)
		return g.in.Yield(&g.batch)
	}
	return g.in.YieldIfFull(&g.batch)
}

// readData reads a value. Of a vendor's markup it keeps only the caption that yEd shows.
func (g *reader) readData(e xml.StartElement, record *element) error {
	isMarkup := false
	var findCaption func(xml.StartElement) error
	findCaption = func(child xml.StartElement) error {
		isMarkup = true
		text, err := g.children(findCaption)
		if child.Name.Local == "NodeLabel" || child.Name.Local == "EdgeLabel" {
			record.caption = cmp.Or(record.caption, strings.TrimSpace(text))
		}
		return err
	}
	text, err := g.children(findCaption)
	if key := g.keys.lookup(attribute(e, "key"), record.start.Name.Local); !isMarkup && key.Role != table.IgnoredRole {
		record.data = append(record.data, datum{key, text})
	}
	return err
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name && (a.Name.Space == "" || a.Name.Space == ownNamespace) {
			return a.Value
		}
	}
	return ""
}
