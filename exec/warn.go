package exec

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/spelling"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

type nameKind string

const (
	labelName    nameKind = "label"
	typeName     nameKind = "type"
	propertyName nameKind = "property"
)

type mention struct {
	kind nameKind
	name string
}

// mentions gathers the names that a query reads and does not itself write.
type mentions struct {
	read     []mention
	ignored  map[mention]bool // written, or already in read
	elements map[string]bool  // variables of nodes and edges; others may hold maps
}

func (m *mentions) note(writing bool, kind nameKind, names ...string) {
	for _, name := range names {
		if key := (mention{kind, name}); !m.ignored[key] {
			if m.ignored[key] = true; !writing {
				m.read = append(m.read, key)
			}
		}
	}
}

func (m *mentions) noteMap(writing bool, properties syntax.Expr) {
	if entries, ok := properties.(*syntax.Map); ok {
		for _, entry := range entries.Entries {
			m.note(writing, propertyName, entry.Key)
		}
	}
}

func (m *mentions) gather(root syntax.Node, writing bool) {
	syntax.Inspect(root, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.NodePattern:
			m.elements[n.Variable] = true
			m.note(writing, labelName, n.Labels...)
			m.noteMap(writing, n.Properties)
		case *syntax.EdgePattern:
			m.elements[n.Variable] = true
			m.note(writing, typeName, n.Types...)
			m.noteMap(writing, n.Properties)
		case *syntax.Change:
			m.note(writing, labelName, n.Labels...)
			m.note(writing, propertyName, n.Property)
			m.noteMap(writing, n.Value)
		case *syntax.HasLabels:
			m.note(false, labelName, n.Labels...)
		case *syntax.Property:
			if v, ok := n.Subject.(*syntax.Variable); ok && m.elements[v.Name] {
				m.note(false, propertyName, n.Name)
			}
		}
		return true
	})
}

// warn returns a warning for each label, type and property that q reads and the graph has never had.
func (in *instance) warn(q *syntax.Query) []string {
	const mostWarnings = 20
	tx := in.context.Tx
	if in.warnedAt == tx.Epoch() {
		return in.warnings
	}
	m := mentions{ignored: map[mention]bool{{propertyName, schema.KeyProperty}: true}, elements: map[string]bool{}}
	for _, clause := range slices.Concat(q.Parts...) {
		m.gather(clause, syntax.Writes(clause))
	}
	known := map[nameKind]*store.Names{labelName: tx.Labels(), typeName: tx.Types(), propertyName: tx.PropertyNames()}
	in.warnings, in.warnedAt = in.plan.Warnings(), tx.Epoch()
	for _, read := range m.read {
		if _, ok := known[read.kind].ID(read.name); ok || len(in.warnings) >= mostWarnings {
			continue
		}
		warning := "the graph has no " + string(read.kind) + " " + schema.QuoteName(read.name)
		if nearest, ok := spelling.Nearest(read.name, known[read.kind].All()); ok && nearest != "" {
			warning += "; did you mean " + schema.QuoteName(nearest) + "?"
		}
		in.warnings = append(in.warnings, warning)
	}
	return in.warnings
}
