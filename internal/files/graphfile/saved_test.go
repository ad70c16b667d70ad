package graphfile_test

import (
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"

	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/testing/graphtest"
)

func gzipped(t testing.TB, text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, err := w.Write([]byte(text))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return b.String()
}

func zstdCompressed(t testing.TB, text string) string {
	w, err := zstd.NewWriter(nil)
	require.NoError(t, err)
	return string(w.EncodeAll([]byte(text), nil))
}

func utf16In(order binary.AppendByteOrder, text string) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

func utf16LE(text string) string { return utf16In(binary.LittleEndian, "\ufeff"+text) }

func read(t testing.TB, text string) *graphtest.Result {
	return graphtest.Read(t, input.Options{}, graphtest.Text("f", text))
}

var (
	tableSamples = []string{"people.csv", "knows.csv", "neo4j-nodes.csv", "neo4j-edges.csv", "gremlin-nodes.csv", "gremlin-edges.csv"}
	allSamples   = append([]string{"snap.txt", "graph.jsonl", "graph.graphml"}, tableSamples...)
)

func requireSameGraph(t *testing.T, clean string, variants map[string]string) {
	want := read(t, clean)
	require.NoError(t, want.Err)
	require.Empty(t, want.Bad)
	for name, variant := range variants {
		assert.Equal(t, want.String(), read(t, variant).String(), name)
		slow := input.Source{Name: "f", Reader: iotest.OneByteReader(strings.NewReader(variant))}
		assert.Equal(t, want.String(), graphtest.Read(t, input.Options{}, slow).String(), name+", a byte at a time")
	}
}

func TestEveryFormatSurvivesEncodingsAndLineEnds(t *testing.T) {
	for _, name := range allSamples {
		t.Run(name, func(t *testing.T) {
			clean := sample(t, name)
			western, err := charmap.Windows1252.NewEncoder().String(clean)
			require.NoError(t, err)
			requireSameGraph(t, clean, map[string]string{
				"byte-order mark":   "\ufeff" + clean,
				"UTF-16":            utf16LE(clean),
				"UTF-16 big-endian": utf16In(binary.BigEndian, "\ufeff"+clean),
				"UTF-16 unmarked":   utf16In(binary.LittleEndian, clean),
				"Windows-1252":      western,
				"CRLF":              strings.ReplaceAll(clean, "\n", "\r\n"),
				"CR":                strings.ReplaceAll(clean, "\n", "\r"),
				"no last line end":  strings.TrimSuffix(clean, "\n"),
				"empty lines":       "\n" + strings.ReplaceAll(clean, "\n", "\n\n  \n"),
				"gzip":              gzipped(t, clean),
				"gzip in two parts": gzipped(t, clean[:20]) + gzipped(t, clean[20:]),
				"zstd of UTF-16":    zstdCompressed(t, utf16LE(clean)),
			})
		})
	}
}

func TestTablesSurviveSpreadsheets(t *testing.T) {
	for _, name := range tableSamples {
		t.Run(name, func(t *testing.T) {
			clean := sample(t, name)
			rows, err := csv.NewReader(strings.NewReader(clean)).ReadAll()
			require.NoError(t, err)
			same := func(_ int, cell string) string { return cell }
			save := func(delimiter string, change func(row int, cell string) string) string {
				return resave(rows, delimiter, false, change)
			}
			backwards := make([][]string, len(rows))
			for i, row := range rows {
				backwards[i] = slices.Clone(row)
				slices.Reverse(backwards[i])
			}
			requireSameGraph(t, clean, map[string]string{
				"semicolons":         save(";", same),
				"tabs":               save("\t", same),
				"pipes":              save("|", same),
				"padded cells":       save(" , ", same),
				"all quoted":         resave(rows, ",", true, same),
				"columns reversed":   resave(backwards, ",", false, same),
				"sep line":           "sep=;\n" + save(";", same),
				"title":              "Our \"data\", from A to B\n\n" + clean,
				"details":            "Exported,2024-01-02\nID,12345,a,b,c,d,e,f,g,h,i\n,,,\n" + clean,
				"trailing separator": strings.ReplaceAll(clean, "\n", ",\n"),
				"rows of separators": clean + ",,,\n,,,\n",
				"decimal commas": save(";", func(_ int, cell string) string {
					return strings.ReplaceAll(cell, ".", ",")
				}),
				"roles in capitals": save(",", func(row int, cell string) string {
					if row == 0 && (cell[0] == '~' || slices.Contains([]string{"id", "labels", "source", "target", "type"}, cell)) {
						return strings.ToUpper(cell)
					}
					return strings.NewReplacer(":START_ID", ":start id", ":LABEL", ":Label", ":date", ": DATE").Replace(cell)
				}),
			})
		})
	}
}

func resave(rows [][]string, delimiter string, quoteAll bool, change func(row int, cell string) string) string {
	var b strings.Builder
	for i, row := range rows {
		cells := make([]string, len(row))
		for j, cell := range row {
			if cells[j] = change(i, cell); quoteAll || strings.ContainsAny(cells[j], `"`+strings.Trim(delimiter, " ")) {
				cells[j] = `"` + strings.ReplaceAll(cells[j], `"`, `""`) + `"`
			}
		}
		b.WriteString(strings.Join(cells, delimiter) + "\n")
	}
	return b.String()
}

func TestOtherCodePagesNeedTheirName(t *testing.T) {
	cyrillic, err := charmap.Windows1251.NewEncoder().String("id,name\n1,Москва\n")
	require.NoError(t, err)
	assert.Contains(t, read(t, cyrillic).String(), "bad: f, line 2, column name: the text is not valid UTF-8: name the file's encoding with --encoding")
	assert.Equal(t, "1 {name: 'Москва'}", graphtest.Read(t, input.Options{Encoding: "cp1251"}, graphtest.Text("f", cyrillic)).String())
	assert.Equal(t, "Москва", read(t, `<?xml version="1.0" encoding="windows-1251"?><graphml><node id="`+cyrillic[10:16]+`"/></graphml>`).String())
	assert.Contains(t, read(t, "id\nZoë\nRené\nZo\xeb\n").String(), "bad: f, line 4, column id: the text is not valid UTF-8")

	late := read(t, "id\n"+strings.Repeat("ascii\n", 300_000)+"Zo\xeb\n")
	assert.Equal(t, "Zoë", late.Nodes[len(late.Nodes)-1].Key)
	assert.Contains(t, late.Notes(), "read as Windows-1252")
}
