package parquet

import (
	"encoding/binary"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/gstore-db/gstore/schema"
)

// The library allocates whatever a file declares, and running out of memory cannot
// be recovered from. So the declared sizes are checked before it sees them.
const (
	maxFooterBytes = 64 << 20
	maxHeaderBytes = 16 << 20
	maxPageBytes   = 256 << 20
	maxPageValues  = 16 << 20
	magic          = "PAR1"
)

func readAt(r io.ReaderAt, offset, length int64) ([]byte, error) {
	data := make([]byte, length)
	_, err := io.ReadFull(io.NewSectionReader(r, offset, length), data)
	if err != nil {
		return nil, damaged(err)
	}
	return data, nil
}

func checkSizes(r io.ReaderAt, size int64) error {
	const trailer = 4 + int64(len(magic))
	end, err := readAt(r, max(0, size-trailer), trailer)
	if err != nil {
		return err
	}
	length := int64(binary.LittleEndian.Uint32(end))
	if string(end[4:]) != magic || length > min(size-trailer, maxFooterBytes) {
		return damaged("it does not end with a footer")
	}
	var metadata format.FileMetaData
	if _, err := decodeAt(r, size-trailer-length, length, length, &metadata); err != nil {
		return err
	}
	if err := checkDepth(metadata.Schema); err != nil {
		return err
	}
	unclaimed := size // chunks that overlap could be read any number of times
	for _, group := range metadata.RowGroups {
		for i := range group.Columns {
			chunk := &group.Columns[i].MetaData
			start := chunk.DataPageOffset
			if chunk.DictionaryPageOffset != 0 {
				start = chunk.DictionaryPageOffset
			}
			if unclaimed -= chunk.TotalCompressedSize; unclaimed < 0 || chunk.TotalCompressedSize < 0 || start < 0 || start > size {
				return damaged("a column lies outside the file")
			}
			if err := checkPages(r, start, min(size, start+chunk.TotalCompressedSize)); err != nil {
				return err
			}
		}
	}
	return nil
}

func checkDepth(elements []format.SchemaElement) error {
	var unseen []int32 // the children still to come, for each open group
	for _, element := range elements {
		if len(unseen) > 0 {
			unseen[len(unseen)-1]--
		}
		if unseen = append(unseen, element.NumChildren.V); len(unseen) > schema.MaxNesting {
			return fmt.Errorf("%w: columns are nested more than %d deep", schema.ErrLimit, schema.MaxNesting)
		}
		for len(unseen) > 0 && unseen[len(unseen)-1] <= 0 {
			unseen = unseen[:len(unseen)-1]
		}
	}
	return nil
}

func checkPages(r io.ReaderAt, offset, end int64) error {
	const usualHeader = 256
	for offset < end {
		var header format.PageHeader
		length, err := decodeAt(r, offset, usualHeader, min(end-offset, maxHeaderBytes), &header)
		if err != nil {
			return err
		}
		if offset += length + int64(header.CompressedPageSize); header.CompressedPageSize < 0 || offset > end {
			return damaged("a page lies outside its column")
		}
		values := max(header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues, header.DictionaryPageHeader.V.NumValues)
		if header.UncompressedPageSize > maxPageBytes || values > maxPageValues {
			return fmt.Errorf("%w: a Parquet page expands to more than %d MiB or %d values", schema.ErrLimit, maxPageBytes>>20, maxPageValues)
		}
	}
	return nil
}

// decodeAt decodes the Thrift struct at offset, and returns its length. It reads
// the usual number of bytes first, and more only if the struct needs them.
func decodeAt(r io.ReaderAt, offset, usual, most int64, into any) (int64, error) {
	for length := min(usual, most); ; length = min(8*length, most) {
		data, err := readAt(r, offset, length)
		if err != nil {
			return 0, err
		}
		if walk := (thriftScanner{rest: data}); walk.skip(thriftStruct, 0) {
			length -= int64(len(walk.rest))
			if err := thrift.Unmarshal(new(thrift.CompactProtocol), data[:length], into); err != nil {
				return 0, damaged(err)
			}
			return length, nil
		}
		if length == most {
			return 0, damaged("its metadata declares more than it holds")
		}
	}
}
