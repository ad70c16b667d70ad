package graphfile

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/internal/files/graphfile/cell"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/schema"
)

const (
	// ownNamespace is that of the attribute which marks a key's text as JSON.
	ownNamespace = "urn:gstore:graphml"
	// The keys under which TinkerPop, and gstore, keep labels and types.
	labelsKey = "labelV"
	typeKey   = "labelE"

	maxGraphMLKeys = 1 << 17
)

// graphMLKey is the declaration of a property.
type graphMLKey struct {
	column
	id, domain, byDefault string
}

func newGraphMLKey(e xml.StartElement, o *Options) *graphMLKey {
	key := &graphMLKey{id: attribute(e, "id"), domain: cmp.Or(attribute(e, "for"), "all")}
	key.name = cmp.Or(attribute(e, "attr.name"), key.id)
	key.format, _ = cell.Named(attribute(e, "attr.type"))
	if attribute(e, "encoding") == "json" || attribute(e, "attr.list") != "" { // the second is APOC's
		key.format.Type = cell.JSON
	}
	key.applyOptions(o)
	key.format.Mark = cmp.Or(o.Mark, cell.Point)
	if attribute(e, "yfiles.type") != "" {
		key.role = ignoredRole
	}
	return key
}

// graphMLKeys is the declarations, for nodes and for edges.
type graphMLKeys struct {
	declared []*graphMLKey
	byID     map[[2]string]*graphMLKey // by domain and id
	domains  map[string]*graphMLDomain // made on first use
}

type graphMLDomain struct {
	defaults []*graphMLKey
	class    *graphMLKey // gives the labels or the type; may be nil
}

func (k *graphMLKeys) add(key *graphMLKey) error {
	if len(k.declared) == maxGraphMLKeys {
		return fmt.Errorf("%w: the file declares more than %d keys", schema.ErrLimit, maxGraphMLKeys)
	}
	if k.byID == nil {
		k.byID = map[[2]string]*graphMLKey{}
	}
	k.declared, k.domains = append(k.declared, key), nil
	k.byID[[2]string{key.domain, key.id}] = key
	return nil
}

// lookup takes an id that was never declared for the name of a text property.
func (k *graphMLKeys) lookup(id, domain string) *graphMLKey {
	if key := cmp.Or(k.byID[[2]string{domain, id}], k.byID[[2]string{"all", id}]); key != nil {
		return key
	}
	return &graphMLKey{column: column{name: id}}
}

func (k *graphMLKeys) domain(name string, o *Options) *graphMLDomain {
	if d := k.domains[name]; d != nil {
		return d
	}
	d := &graphMLDomain{}
	classes := []string{o.LabelColumn, labelsKey, "labels"}
	if name == "edge" {
		classes = []string{o.TypeColumn, typeKey, "type"}
	}
	rank := len(classes)
	for _, key := range k.declared {
		if key.role == ignoredRole || key.domain != name && key.domain != "all" {
			continue
		}
		if key.byDefault != "" {
			d.defaults = append(d.defaults, key)
		}
		if i := slices.IndexFunc(classes[:rank], key.isCalled); i != none {
			d.class, rank = key, i
		}
	}
	if k.domains == nil {
		k.domains = map[string]*graphMLDomain{}
	}
	k.domains[name] = d
	return d
}

func (k *graphMLKeys) describe(r *reader, report *Report) {
	for _, key := range k.declared {
		r.columns[foldName(key.name)] = true
		described := Column{Name: key.domain + " " + key.name, Role: roleNames[key.role]}
		switch {
		case key == k.domain("node", r.options).class:
			described.Role = roleNames[labelsRole]
		case key == k.domain("edge", r.options).class:
			described.Role = roleNames[typeRole]
		case key.role == ignoredRole || key.domain != "node" && key.domain != "edge" && key.domain != "all":
			continue
		default:
			described.Type = key.format.String()
		}
		report.Columns = append(report.Columns, described)
	}
}

// graphMLRecord is what a <node> or an <edge> holds.
type graphMLRecord struct {
	start   xml.StartElement
	at      ingest.Origin
	data    []graphMLData
	caption string
}

type graphMLData struct {
	key  *graphMLKey
	text string
}

func (g *graphMLReader) add(record *graphMLRecord) {
	e := record.start
	domain := g.keys.domain(e.Name.Local, g.options)
	// APOC repeats labels and types as attributes, and a type under the key "label".
	class, apocType := attribute(e, "labels"), ""
	if e.Name.Local == "edge" {
		apocType = attribute(e, "label")
		class = apocType
	}
	var all []graphMLData
	for _, key := range domain.defaults {
		all = append(all, graphMLData{key, key.byDefault})
	}
	var fields []schema.Field
	if record.caption != "" {
		fields = append(fields, schema.Field{Name: "label", Value: schema.StringValue(record.caption)})
	}
	for _, data := range append(all, record.data...) {
		switch {
		case data.key == domain.class && apocType == "":
			if class = data.text; foldName(data.key.name) == "type" && isDirection(class) {
				class = ""
			}
		case apocType != "" && data.key.name == "label" && data.text == apocType:
		default:
			v, err := data.key.format.Parse(data.text)
			if err != nil {
				g.batch.Reject(record.at, data.key.name, err)
				return
			}
			fields = append(fields, schema.Field{Name: data.key.name, Value: v})
		}
	}
	properties := slices.DeleteFunc(schema.SortFields(fields), func(f schema.Field) bool { return f.Value.IsNull() })
	if e.Name.Local == "node" {
		labels := g.in.withLabels(splitLabels(class, g.options.ArrayDelimiter))
		g.batch.AddNode(ingest.Node{Origin: record.at, NodeRecord: schema.NodeRecord{Key: attribute(e, "id"), Labels: labels, Properties: properties}})
		return
	}
	g.batch.AddEdge(attribute(e, "source"), cmp.Or(class, g.in.Type, defaultType), attribute(e, "target"), properties, record.at)
}
