package expr

import (
	"strings"

	"github.com/gstore-db/gstore/schema"
)

// Type is the set of kinds that an expression may give. Any expression may also
// give null, and the zero Type gives nothing else.
type Type uint16

// The types of one kind each, and the common unions.
const (
	Bool     Type = 1 << schema.KindBool
	Int      Type = 1 << schema.KindInt
	Float    Type = 1 << schema.KindFloat
	String   Type = 1 << schema.KindString
	Date     Type = 1 << schema.KindDate
	DateTime Type = 1 << schema.KindDateTime
	List     Type = 1 << schema.KindList
	Map      Type = 1 << schema.KindMap
	Node     Type = 1 << schema.KindNode
	Edge     Type = 1 << schema.KindEdge
	Path     Type = 1 << schema.KindPath

	Number   = Int | Float
	Storable = Bool | Number | String | Date | DateTime | List | Map
	Any      = Storable | Node | Edge | Path
)

// TypeOf returns the type of just v's kind.
func TypeOf(v schema.Value) Type { return 1 << v.Kind() & Any }

// May reports whether an expression of type t can give what is wanted. Null is always welcome.
func (t Type) May(want Type) bool { return t == 0 || t&want != 0 }

// String names t as a message does: "a string or a list".
func (t Type) String() string {
	switch t {
	case 0:
		return "null"
	case Any, Storable:
		return "any value"
	}
	var names []string
	for kind := schema.KindBool; kind <= schema.KindPath; kind++ {
		switch one := Type(1) << kind; {
		case t&one == 0 || one == Float && t&Int != 0:
		case one == Int && t&Float != 0:
			names = append(names, "a number")
		case one == Int || one == Edge:
			names = append(names, "an "+kind.String())
		default:
			names = append(names, "a "+kind.String())
		}
	}
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " or " + names[last]
}
