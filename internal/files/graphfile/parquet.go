package graphfile

import (
	"errors"
	"io"

	"github.com/gstore-db/gstore/internal/files/input"
	"github.com/gstore-db/gstore/internal/files/table"
)

// OpenParquet is set by the package that links a Parquet reader, when it is initialised.
var OpenParquet func(file io.ReaderAt, size int64) (table.TypedRows, error)

func readParquet(in *input.Stream) error {
	in.Report.Format = "Parquet"
	if OpenParquet == nil {
		return errors.New(`it is Parquet, which this program was built without: import _ "github.com/gstore-db/gstore/store/parquet"`)
	}
	return in.WithRandomAccess(func(file io.ReaderAt, size int64) error { // Parquet is read from its end
		rows, err := OpenParquet(file, size)
		if err != nil {
			return err
		}
		defer rows.Close()
		return table.ReadTyped(in, rows)
	})
}
