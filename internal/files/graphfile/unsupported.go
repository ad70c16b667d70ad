package graphfile

import "regexp"

// unsupportedFormats are not read. They are known by their first bytes, so that the error can say what to do.
var unsupportedFormats = []struct{ magic, advice string }{
	{"PK\x03\x04", "it is a zip archive or a spreadsheet: unpack it, or save it as CSV"},
	{"\xd0\xcf\x11\xe0", "it is a spreadsheet: save it as CSV"},
	{"\xfd7zXZ\x00", "it is compressed with xz: decompress it first, or use gzip or zstd"},
	{"BZh91AY", "it is compressed with bzip2: decompress it first, or use gzip or zstd"},
	{"\x1f\x8b", "it is compressed twice: decompress it first"},
	{"\x28\xb5\x2f\xfd", "it is compressed twice: decompress it first"},
	{"%%MatrixMarket", "it is a Matrix Market file: remove the line of sizes and the first line to make it an edge list"},
}

// unsupportedTextFormats are known by how their decoded text starts.
var unsupportedTextFormats = []struct {
	start  *regexp.Regexp
	advice string
}{
	{regexp.MustCompile(`^(Creator .*\s+)?graph\s*\[\s`), "it is GML: " + saveAsGraphML},
	{regexp.MustCompile(`^(strict +)?(di)?graph( +(\w+|"[^"\n]*"))?\s*\{`), "it is DOT, which gstore writes but does not read: " + saveAsGraphML},
	{regexp.MustCompile(`^(?i)\*(vertices +\d|network )`), "it is a Pajek file: " + saveAsGraphML},
	{regexp.MustCompile(`^\{\s*("directed"\s*:\s*(true|false)\s*,\s*"multigraph"|"(nodes|links|edges)"\s*:\s*\[)`),
		"it is one JSON object with lists of nodes and edges, and not JSON Lines: " + saveAsGraphML},
	{regexp.MustCompile(`^"?_id"?,"?_labels"?,(.*,)?"?_start"?,"?_end"?,"?_type"?`),
		"it is APOC's CSV with nodes and edges in one table: export with apoc.export.json.all, or with bulkImport: true"},
}

const saveAsGraphML = "save it as GraphML, as networkx, igraph and Gephi can"
