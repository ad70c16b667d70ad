package graphfile

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/gstore-db/gstore/internal/files/graphfile/textin"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/schema"
)

// graphMLReader walks the elements of a GraphML file.
type graphMLReader struct {
	*reader
	in      *input
	source  *xmlSource
	decoder *xml.Decoder
	depth   int
	keys    graphMLKeys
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

func (r *reader) readGraphML(in *input) error {
	in.report.Format = "GraphML"
	g := &graphMLReader{reader: r, in: in, source: &xmlSource{Reader: bufio.NewReader(in.text), line: 1, left: textin.MaxRowBytes}}
	g.batch.Reset(in.file)
	g.decoder = xml.NewDecoder(g.source)
	g.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	found := false
	_, err := g.children(func(root xml.StartElement) error {
		if found = true; root.Name.Local != "graphml" {
			return fmt.Errorf("it is XML with the root <%s>, and not GraphML", root.Name.Local)
		}
		return g.container()
	})
	if errors.Is(err, io.EOF) {
		if err = nil; !found {
			err = errors.New("the XML has no <graphml> element")
		}
	}
	if err != nil {
		return g.explain(err)
	}
	g.keys.describe(r, in.report)
	return r.yield(&g.batch)
}

func (g *graphMLReader) explain(err error) error {
	var syntax *xml.SyntaxError
	switch {
	case errors.As(err, new(placedError)):
		return err
	case !errors.As(err, &syntax):
	case syntax.Msg == "invalid UTF-8":
		err = textin.ErrEncoding
	default:
		err = fmt.Errorf("invalid XML: %+q", syntax.Msg)
	}
	return g.in.errorAt(g.source.line, err)
}

// children calls visit for each child of the open element, which must read that
// child to its end. It returns the text that stands directly in the element.
func (g *graphMLReader) children(visit func(xml.StartElement) error) (string, error) {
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

func (g *graphMLReader) skip(xml.StartElement) error {
	_, err := g.children(g.skip)
	return err
}

// container reads the content of <graphml> or <graph>.
func (g *graphMLReader) container() error {
	_, err := g.children(func(e xml.StartElement) error {
		g.source.left = textin.MaxRowBytes
		switch e.Name.Local {
		case "key":
			return g.key(e)
		case "graph":
			return g.container()
		case "node", "edge":
			return g.element(e)
		case "hyperedge":
			g.batch.Reject(ingest.Origin{Line: g.source.line}, "", errors.New("a hyperedge cannot be stored: an edge has two ends"))
		case "data":
			text, err := g.children(g.skip)
			if strings.TrimSpace(text) != "" {
				g.in.report.note("the data of the graph as a whole was left out")
			}
			return err
		}
		return g.skip(e)
	})
	return err
}

func (g *graphMLReader) key(e xml.StartElement) error {
	key := newGraphMLKey(e, g.options)
	_, err := g.children(func(child xml.StartElement) error {
		text, err := g.children(g.skip)
		if child.Name.Local == "default" {
			key.byDefault = text
		}
		return err
	})
	return cmp.Or(err, g.keys.add(key))
}

// element reads a node or an edge.
func (g *graphMLReader) element(e xml.StartElement) error {
	record := graphMLRecord{start: e, at: ingest.Origin{Line: g.source.line}}
	_, err := g.children(func(child xml.StartElement) error {
		switch child.Name.Local {
		case "data":
			return g.data(child, &record)
		case "graph":
			g.in.report.note("its nested graphs were flattened, and each group is a node")
			return g.container()
		}
		return g.skip(child)
	})
	if err != nil {
		return err
	}
	g.add(&record)
	if offset := g.decoder.InputOffset(); offset-g.yielded > headBytes {
		g.yielded = offset
		defer g.batch.Reset(g.in.file)
		return g.yield(&g.batch)
	}
	return g.yieldIfFull(&g.batch)
}

// data reads a value. Of a vendor's markup it keeps only the caption that yEd shows.
func (g *graphMLReader) data(e xml.StartElement, record *graphMLRecord) error {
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
	if key := g.keys.lookup(attribute(e, "key"), record.start.Name.Local); !isMarkup && key.role != ignoredRole {
		record.data = append(record.data, graphMLData{key, text})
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
