package jsonl

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/files/jsonvalue"
	"github.com/gstore-db/gstore/internal/files/textin"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// betweenObjects may stand between the records of an array or of indented JSON.
const betweenObjects = "[], \t\r\n"

func isComment(line string) bool {
	return strings.HasPrefix(line, "//") || strings.HasPrefix(line, "#") || strings.HasPrefix(line, "```")
}

// Detect reports whether text starts as JSON Lines does, or as an array of records.
func Detect(text string) bool {
	for isComment(text) {
		_, text = textin.CutLine(text)
		text = strings.TrimSpace(text)
	}
	inside, isArray := strings.CutPrefix(text, "[")
	inside = strings.TrimSpace(inside)
	return strings.HasPrefix(inside, "{") || isArray && inside == "]"
}

// Read reads a record from each line, or else from each outermost object.
func Read(in *input.Stream) error {
	head, _, err := in.Text.Head(input.HeadBytes)
	if err != nil {
		return err
	}
	in.Report.Format = "JSON Lines"
	cut, nextRecord := textin.WholeLines, nextLine
	first, _ := textin.CutLine(strings.TrimSpace(head))
	if first = strings.TrimSpace(first); first == "{" || first[0] == '[' {
		in.Report.Format = "JSON"
		cut, nextRecord = wholeObjects, nextObject
	}
	return ingest.InOrder(in.Context(),
		func() (textin.Chunk, error) { return in.Text.Next(cut) },
		func(chunk textin.Chunk, p *chunkParser) {
			p.in, p.unknown, p.hasNodes = in, "", false
			p.batch.Reset(in.File)
			for valid := utf8.ValidString(chunk.Text); chunk.Text != ""; {
				if at := nextRecord(&chunk); !valid && !utf8.ValidString(at.Text) {
					p.batch.Reject(at, "", textin.ErrEncoding)
				} else if at.Text != "" {
					p.addRecord(at)
				}
			}
		},
		func(p *chunkParser) error {
			if p.unknown != "" {
				in.Report.Note(`the member %s was left out: properties belong under "properties"`, safetext.Excerpt(p.unknown))
			}
			return in.Yield(&p.batch)
		})
}

// nextLine takes a line from chunk. Its text is empty if it holds no record.
func nextLine(chunk *textin.Chunk) ingest.Origin {
	at := ingest.Origin{Line: chunk.Line}
	at.Text, chunk.Text = textin.CutLine(chunk.Text)
	chunk.Line++
	if start := strings.TrimSpace(at.Text); start == "" || start[0] != '{' && isComment(start) {
		at.Text = ""
	}
	return at
}

func nextObject(chunk *textin.Chunk) ingest.Origin {
	rest := strings.TrimLeft(chunk.Text, betweenObjects)
	line := chunk.Line + textin.CountLines(chunk.Text[:len(chunk.Text)-len(rest)])
	end := cmp.Or(jsonvalue.ObjectLength(rest), len(rest))
	chunk.Text, chunk.Line = rest[end:], line+textin.CountLines(rest[:end])
	return ingest.Origin{Line: line, Text: rest[:end]}
}

func wholeObjects(text []byte) (end int) {
	for {
		end = len(text) - len(bytes.TrimLeft(text[end:], betweenObjects))
		length := jsonvalue.ObjectLength(text[end:])
		if length == 0 {
			return end
		}
		end += length
	}
}

// chunkParser turns the records of one chunk into a batch.
type chunkParser struct {
	jsonvalue.Parser
	in       *input.Stream
	batch    ingest.Batch
	unknown  string // a member that means nothing here
	hasNodes bool
}

type record struct {
	schema.NodeRecord
	kind, edgeType string
	start, end     schema.NodeRecord
}

func (p *chunkParser) addRecord(at ingest.Origin) {
	var record record
	p.Reset(at.Text)
	err := p.Object(func(name string) error { return p.readMember(name, &record) })
	if err == nil && !p.AtEnd() && strings.TrimSpace(at.Text[p.Offset():]) != "," {
		err = p.Unexpected("the end of the line")
	}
	if err != nil {
		column := ""
		if read := at.Text[:p.Offset()]; textin.CountLines(read) == 0 {
			column = strconv.Itoa(utf8.RuneCountInString(read) + 1)
		}
		p.batch.Reject(at, column, err)
		return
	}
	switch kind := input.FoldName(record.kind); kind {
	case "node":
		p.hasNodes = true
		record.Labels = p.in.WithLabels(record.Labels)
		if record.edgeType != "" {
			record.Labels = append(record.Labels, record.edgeType)
		}
		p.batch.AddNode(ingest.Node{NodeRecord: record.NodeRecord, Origin: at})
	case "relationship", "edge":
		p.addEdge(&record, at)
	case "":
		p.batch.Reject(at, "", errors.New(`the record has no "type": each needs "type":"node" or "type":"relationship"`))
	default:
		p.batch.Reject(at, "", fmt.Errorf(`the record's "type" is %s, and must be "node" or "relationship"`, safetext.Excerpt(record.kind)))
	}
}

func (p *chunkParser) addEdge(record *record, at ingest.Origin) {
	before := len(p.batch.Edges)
	p.batch.AddEdge(record.start.Key, cmp.Or(record.edgeType, p.in.Type, ingest.DefaultType), record.end.Key, record.Properties, at)
	if p.hasNodes || len(p.batch.Edges) == before {
		return
	}
	for _, end := range [...]schema.NodeRecord{record.start, record.end} {
		if len(end.Labels)+len(end.Properties) > 0 {
			p.batch.AddNode(ingest.Node{NodeRecord: end, Origin: at, Implied: true})
		}
	}
}

func (p *chunkParser) readMember(name string, record *record) (err error) {
	switch name {
	case "type":
		record.kind, err = p.readName(name)
	case "label":
		record.edgeType, err = p.readName(name)
	case "start":
		err = p.readEnd(name, &record.start)
	case "end":
		err = p.readEnd(name, &record.end)
	default:
		err = p.readNodeMember(name, &record.NodeRecord)
	}
	return err
}

func (p *chunkParser) readEnd(name string, node *schema.NodeRecord) (err error) {
	if p.Peek() != '{' {
		node.Key, err = p.readName(name)
		return err
	}
	return p.Object(func(name string) error { return p.readNodeMember(name, node) })
}

func (p *chunkParser) readNodeMember(name string, node *schema.NodeRecord) (err error) {
	switch {
	case name == "id":
		node.Key, err = p.readName(name)
	case name == "properties" && p.Peek() != 'n':
		node.Properties, err = p.Properties()
	case name == "labels" && p.Peek() == '[':
		err = p.Array(func() error {
			label, err := p.Text()
			node.Labels = append(node.Labels, label)
			return err
		})
	case name == "labels" && p.Peek() != 'n':
		var label string
		label, err = p.Text()
		node.Labels = append(node.Labels, label)
	default:
		var v schema.Value
		if v, err = p.Value(); !v.IsNull() {
			p.unknown = cmp.Or(p.unknown, name)
		}
	}
	return err
}

// readName reads text or an integer as text, and null as nothing.
func (p *chunkParser) readName(member string) (string, error) {
	if p.Peek() == '"' {
		return p.Text()
	}
	v, err := p.Value()
	switch {
	case err != nil || v.IsNull():
		return "", err
	case v.Kind() == schema.KindInt:
		return v.String(), nil
	}
	return "", fmt.Errorf("%q must be text or an integer, and is a %s", member, v.Kind())
}
