package schema

// The fixed limits. Input that passes one is refused with [ErrLimit].
const (
	MaxNodes          = 1<<32 - 1 // nodes in a database
	MaxKeyBytes       = 1 << 10   // a node's key; also a label, type or property name
	MaxPropertyBytes  = 16 << 20  // the encoded properties of one node or edge
	MaxStatementBytes = 16 << 20  // the text of one statement
	MaxNesting        = 200       // lists, maps and expressions inside each other
	MaxPatternNodes   = 64        // nodes in one read pattern
	MaxMembers        = 4         // members in a constraint's S
	MaxNames          = 1 << 24   // distinct labels; likewise types and property names
)
