package tck

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
)

// token is a string, a word or a number, or any other character.
var token = regexp.MustCompile(`(?s)'(?:[^'\\]|\\.)*'|-?[\w.]+(?:-\d+)?|\S`)

// valueReader reads the kit's notation for values. It shares nothing with the parser under test.
type valueReader struct {
	t      *testing.T
	tokens []string
	nodes  int
}

func parseValue(t *testing.T, text string) any {
	r := &valueReader{t: t, tokens: append(token.FindAllString(text, -1), "")}
	v := r.value()
	require.Len(t, r.tokens, 1, "in the value %s", text)
	return v
}

func (r *valueReader) take() string {
	require.Greater(r.t, len(r.tokens), 1, "a value ends too soon")
	first := r.tokens[0]
	r.tokens = r.tokens[1:]
	return first
}

func (r *valueReader) accept(token string) bool {
	if r.tokens[0] != token {
		return false
	}
	r.take()
	return true
}

func (r *valueReader) expect(token string) { require.Equal(r.t, token, r.take()) }

func (r *valueReader) value() any {
	switch first := r.tokens[0]; {
	case first == "(":
		return r.node()
	case first == "[" && r.tokens[1] == ":":
		return r.edge()
	case first == "{":
		return r.entries()
	case r.accept("<"):
		return r.path()
	case r.accept("["):
		items := []any{}
		for ; !r.accept("]"); r.accept(",") {
			items = append(items, r.value())
		}
		return items
	}
	return r.scalar(r.take())
}

func (r *valueReader) scalar(text string) any {
	if text[0] == '\'' {
		return strings.NewReplacer(`\n`, "\n", `\t`, "\t", `\'`, "'", `\\`, `\`).Replace(text[1 : len(text)-1])
	}
	if v, isWord := map[string]any{"null": nil, "true": true, "false": false}[text]; isWord {
		return v
	}
	if i, err := strconv.ParseInt(text, 10, 64); err == nil {
		return i
	}
	f, err := strconv.ParseFloat(text, 64)
	require.NoError(r.t, err)
	return f
}

// entries reads a map, if one comes next.
func (r *valueReader) entries() map[string]any {
	entries := map[string]any{}
	if r.accept("{") {
		for ; !r.accept("}"); r.accept(",") {
			name := r.take()
			r.expect(":")
			entries[name] = r.value()
		}
	}
	return entries
}

func (r *valueReader) node() gstore.Node {
	r.nodes++
	n := gstore.Node{Key: strconv.Itoa(r.nodes)}
	for r.expect("("); r.accept(":"); {
		n.Labels = append(n.Labels, r.take())
	}
	n.Properties = r.entries()
	r.expect(")")
	return n
}

func (r *valueReader) edge() gstore.Edge {
	r.expect("[")
	r.expect(":")
	e := gstore.Edge{Type: r.take(), Properties: r.entries()}
	r.expect("]")
	return e
}

func (r *valueReader) path() gstore.Path {
	p := gstore.Path{Nodes: []gstore.Node{r.node()}}
	for !r.accept(">") {
		backward := r.accept("<")
		r.expect("-")
		e := r.edge()
		if r.expect("-"); !backward {
			r.expect(">")
			e.Source = p.Nodes[len(p.Nodes)-1].Key
		}
		p.Nodes, p.Edges = append(p.Nodes, r.node()), append(p.Edges, e)
	}
	return p
}
