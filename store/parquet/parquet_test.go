package parquet

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/testing/graphtest"
)

type place struct {
	City  string `parquet:"city"`
	Floor *int32 `parquet:"floor,optional"`
}

type person struct {
	ID     int64            `parquet:"id"`
	Labels []string         `parquet:"labels,list"`
	Name   *string          `parquet:"name,optional,dict"`
	Born   int32            `parquet:"born,date"`
	Seen   time.Time        `parquet:"seen,timestamp(microsecond)"`
	Height float32          `parquet:"height"`
	Price  int64            `parquet:"price,decimal(2:18)"`
	Homes  []place          `parquet:"homes,list"`
	Scores map[string]int64 `parquet:"scores"`
}

type link struct {
	Source string  `parquet:"src"`
	Target string  `parquet:"dst"`
	Type   string  `parquet:"type"`
	Count  uint64  `parquet:"count"`
	Weight float64 `parquet:"weight"`
}

func written[T any](t testing.TB, rows []T, options ...parquet.WriterOption) string {
	var b bytes.Buffer
	require.NoError(t, parquet.Write(&b, rows, options...))
	return b.String()
}

func people(t testing.TB, options ...parquet.WriterOption) string {
	return written(t, []person{
		{1, []string{"Person", "Author"}, new("Zoë"), 365, time.Unix(86400, 5000), 1.8, -1250, []place{{"Bern", new(int32(2))}, {"Rome", nil}}, map[string]int64{"b": 2, "a": 1}},
		{ID: 2, Seen: time.Unix(0, 0)},
	}, options...)
}

func links(t testing.TB) string {
	return written(t, []link{{"1", "2", "KNOWS", 7, 1}, {"2", "1", "Undirected", 0, 0.5}, {"2", "2", "", 1 << 63, 0}, {"\xff", "2", "", 0, 0}})
}

func read(t testing.TB, content string) string {
	return graphtest.Read(t, input.Options{}, graphtest.Text("f", content)).String()
}

func TestColumnsKeepTheirTypes(t *testing.T) {
	want := "1 :Author :Person {born: date('1971-01-01'), height: 1.8, homes: [{city: 'Bern', floor: 2}, {city: 'Rome', floor: null}], " +
		"name: 'Zoë', price: -12.5, scores: {a: 1, b: 2}, seen: datetime('1970-01-02T00:00:00.000005Z')}\n" +
		"2 {born: date('1970-01-01'), height: 0.0, homes: [], price: 0.0, scores: {}, seen: datetime('1970-01-01T00:00:00Z')}"
	assert.Equal(t, want, read(t, people(t)))

	path := filepath.Join(t.TempDir(), "people")
	require.NoError(t, os.WriteFile(path, []byte(people(t, parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(1))), 0o600))
	result := graphtest.Read(t, input.Options{}, input.Source{Name: path})
	assert.Equal(t, want, result.String())
	assert.Contains(t, result.Reports[0].Columns, input.ColumnReport{Name: "born", Role: "property", Type: "date"})
}

func TestValuesThatCannotBeHeldAreBadRows(t *testing.T) {
	assert.Equal(t, `1 -KNOWS-> 2 {count: 7, weight: 1.0}
2 -EDGE-> 1 {count: 0, weight: 0.5}
bad: f, line 3, column count: 9223372036854775808 does not fit a signed 64-bit integer
bad: f, line 4, column src: the bytes are not UTF-8 text; --ignore-column leaves the column out`, read(t, links(t)))
}

func TestUnusualColumnsNeedTheirNames(t *testing.T) {
	file := written(t, []place{{City: "Bern"}})
	assert.Contains(t, read(t, file), `among "city", "floor": for nodes name the key with --key-column`)
	assert.Equal(t, "Bern {city: 'Bern'}", graphtest.Read(t, input.Options{KeyColumn: "city"}, graphtest.Text("f", file)).String())
}

func TestDamageIsAnError(t *testing.T) {
	file := links(t)
	assert.Contains(t, read(t, file[:len(file)-1]), "error: f: the Parquet data is damaged or cut short")
	hugeList := "PAR1\x15\x02\x19\xfc\xff\xff\xff\xff\x07\x00" + "\x0a\x00\x00\x00PAR1"
	assert.Contains(t, read(t, hugeList), "its metadata declares more than it holds")
	for i := range file {
		flipped := []byte(file)
		flipped[i] ^= 0x55
		graphtest.CheckAnyInput(t, input.Options{}, flipped)
	}
}

// withoutChecksums zeroes the CRC of each page, as most writers leave it out, so that changed pages get decoded.
func withoutChecksums(t testing.TB, file string) []byte {
	data, pages := []byte(file), 0
	for offset := int64(len(magic)); ; pages++ {
		var header format.PageHeader
		length, err := decodeAt(bytes.NewReader(data), offset, 1, int64(len(data))-offset, &header)
		if err != nil {
			require.Positive(t, pages)
			return data
		}
		crc := binary.AppendVarint(nil, int64(header.CRC))
		copy(data[offset+int64(bytes.Index(data[offset:], crc)):], append(bytes.Repeat([]byte{0x80}, len(crc)-1), 0))
		offset += length + int64(header.CompressedPageSize)
	}
}

func FuzzParquet(f *testing.F) {
	for _, seed := range []string{people(f), people(f, parquet.DataPageVersion(1), parquet.Compression(&parquet.Snappy)), links(f)} {
		data := withoutChecksums(f, seed)
		require.Equal(f, read(f, seed), read(f, string(data)))
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) { graphtest.CheckAnyInput(t, input.Options{}, data) })
}
