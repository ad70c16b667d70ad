package graphml

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/files/table"
	"github.com/gstore-db/gstore/schema"
)

const (
	// ownNamespace is that of the attribute which marks a key's text as JSON.
	ownNamespace = "urn:gstore:graphml"
	// The keys under which TinkerPop, and gstore, keep labels and types.
	labelsKey = "labelV"
	typeKey   = "labelE"

	maxKeys = 1 << 17
)

// keyDeclaration is a <key>, which declares a property.
type keyDeclaration struct {
	table.Column
	id, domain, byDefault string
}

func newKey(e xml.StartElement, o *input.Options) *keyDeclaration {
	key := &keyDeclaration{id: attribute(e, "id"), domain: cmp.Or(attribute(e, "for"), "all")}
	key.Name = cmp.Or(attribute(e, "attr.name"), key.id)
	key.Format, _ = cell.FormatNamed(attribute(e, "attr.type"))
	if attribute(e, "encoding") == "json" || attribute(e, "attr.list") != "" { // the second is APOC's
		key.Format.Type = cell.JSON
	}
	key.ApplyOptions(o)
	key.Format.Mark = cmp.Or(o.Mark, cell.Point)
	if attribute(e, "yfiles.type") != "" {
		key.Role = table.IgnoredRole
	}
	return key
}

// declarations is the declarations, for nodes and for edges.
type declarations struct {
	declared []*keyDeclaration
	byID     map[[2]string]*keyDeclaration // by domain and id
	domains  map[string]*domain            // made on first use
}

type domain struct {
	defaults []*keyDeclaration
	class    *keyDeclaration // gives the labels or the type; may be nil
}

func (k *declarations) add(key *keyDeclaration) error {
	if len(k.declared) == maxKeys {
		return fmt.Errorf("%w: the file declares more than %d keys", schema.ErrLimit, maxKeys)
	}
	if k.byID == nil {
		k.byID = map[[2]string]*keyDeclaration{}
	}
	k.declared, k.domains = append(k.declared, key), nil
	k.byID[[2]string{key.domain, key.id}] = key
	return nil
}

// lookup takes an id that was never declared for the name of a text property.
func (k *declarations) lookup(id, domain string) *keyDeclaration {
	if key := cmp.Or(k.byID[[2]string{domain, id}], k.byID[[2]string{"all", id}]); key != nil {
		return key
	}
	return &keyDeclaration{Column: table.Column{Name: id}}
}

func (k *declarations) domain(name string, o *input.Options) *domain {
	if d := k.domains[name]; d != nil {
		return d
	}
	d := &domain{}
	classes := []string{o.LabelColumn, labelsKey, "labels"}
	if name == "edge" {
		classes = []string{o.TypeColumn, typeKey, "type"}
	}
	rank := len(classes)
	for _, key := range k.declared {
		if key.Role == table.IgnoredRole || key.domain != name && key.domain != "all" {
			continue
		}
		if key.byDefault != "" {
			d.defaults = append(d.defaults, key)
		}
		if i := slices.IndexFunc(classes[:rank], key.IsCalled); i >= 0 {
			d.class, rank = key, i
		}
	}
	if k.domains == nil {
		k.domains = map[string]*domain{}
	}
	k.domains[name] = d
	return d
}

func (k *declarations) describe(in *input.Stream) {
	for _, key := range k.declared {
		in.SawColumn(key.Name)
		described := input.ColumnReport{Name: key.domain + " " + key.Name, Role: key.Role.String()}
		switch {
		case key == k.domain("node", in.Options).class:
			described.Role = table.LabelsRole.String()
		case key == k.domain("edge", in.Options).class:
			described.Role = table.TypeRole.String()
		case key.Role == table.IgnoredRole || key.domain != "node" && key.domain != "edge" && key.domain != "all":
			continue
		default:
			described.Type = key.Format.String()
		}
		in.Report.Columns = append(in.Report.Columns, described)
	}
}
