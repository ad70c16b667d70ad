// Package parquet lets gstore import Parquet files. It is imported for that effect alone:
//
//	import _ "github.com/gstore-db/gstore/store/parquet"
//
// It exports nothing: the root package does the importing. Programs that do without it
// do not link a Parquet library.
//
// Columns get their roles by name, as in CSV, and keep their own types. Lists
// become lists, and structs and maps become maps. A decimal becomes an integer if
// it has no fraction, and a float if that reads back the same. A UUID or a time of
// day becomes text. A value with no equal in the data model, such as bytes that are
// not UTF-8, makes a bad row.
package parquet
