package schema

import (
	"fmt"
	"slices"
)

// Via is a way of answering a query. All give the same rows.
type Via uint8

const (
	// ViaAuto takes the cheapest way. It is never reported.
	ViaAuto Via = iota
	// ViaGraph reads the graph, with no view and no fetch plan.
	ViaGraph
	// ViaViews reads the extensions of views alone, or refuses.
	ViaViews
	// ViaBounded follows a fetch plan within its bound, or refuses.
	ViaBounded
	// ViaMixed is reported when several ways had a part. It cannot be asked for.
	ViaMixed
)

var viaNames = []string{"auto", "graph", "views", "bounded", "mixed"}

// String returns the way's name, as the command line spells it.
func (v Via) String() string {
	if int(v) >= len(viaNames) {
		return "unknown"
	}
	return viaNames[v]
}

// MarshalText returns the way's name.
func (v Via) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalText sets v from a name.
func (v *Via) UnmarshalText(text []byte) error {
	i := slices.Index(viaNames, string(text))
	if i < 0 {
		return fmt.Errorf("%q is no way of answering: use auto, graph, views or bounded", text)
	}
	*v = Via(i)
	return nil
}
