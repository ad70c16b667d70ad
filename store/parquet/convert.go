package parquet

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/gstore-db/gstore/internal/files/jsonvalue"
	"github.com/gstore-db/gstore/schema"
)

const secondsPerDay = 24 * 60 * 60

// converter is how the values of a leaf become values of the data model.
type converter struct {
	name    string
	convert func(parquet.Value) (schema.Value, error)
}

// exact is a scalar whose every value can be held.
func exact(kind schema.Kind, convert func(parquet.Value) schema.Value) converter {
	return converter{kind.String(), func(v parquet.Value) (schema.Value, error) { return convert(v), nil }}
}

func converterOf(t parquet.Type) converter {
	var annotation format.LogicalTypeValue
	if logical := t.LogicalType(); logical != nil {
		annotation = logical.Value
	}
	switch a := annotation.(type) {
	case *format.DateType:
		return exact(schema.KindDate, func(v parquet.Value) schema.Value {
			return schema.DateValue(schema.DateOf(time.Unix(signed(v)*secondsPerDay, 0).UTC()))
		})
	case *format.TimestampType:
		return exact(schema.KindDateTime, func(v parquet.Value) schema.Value { return schema.DateTimeValue(sinceEpoch(v, a.Unit)) })
	case *format.TimeType:
		return exact(schema.KindString, func(v parquet.Value) schema.Value {
			return schema.StringValue(sinceEpoch(v, a.Unit).Format("15:04:05.999999999"))
		})
	case *format.UUIDType:
		return exact(schema.KindString, func(v parquet.Value) schema.Value {
			b := bytesOf(v)
			return schema.StringValue(fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:]))
		})
	case *format.DecimalType:
		return converter{"decimal", func(v parquet.Value) (schema.Value, error) { return decimal(v, a.Scale) }}
	case *format.JsonType:
		return converter{"JSON", func(v parquet.Value) (schema.Value, error) { return jsonvalue.Parse(string(bytesOf(v))) }}
	case *format.NullType:
		return exact(schema.KindNull, func(parquet.Value) schema.Value { return schema.Value{} })
	case *format.IntType:
		if !a.IsSigned {
			return converter{schema.KindInt.String(), unsigned}
		}
	case *format.Float16Type, *format.BsonType, *format.GeometryType, *format.GeographyType:
		return converter{t.String(), func(parquet.Value) (schema.Value, error) {
			return schema.Value{}, fmt.Errorf("the Parquet type %s cannot be stored; --ignore-column leaves the column out", t)
		}}
	}
	return physicalConverter(t.Kind())
}

func physicalConverter(kind parquet.Kind) converter {
	switch kind {
	case parquet.Boolean:
		return exact(schema.KindBool, func(v parquet.Value) schema.Value { return schema.BoolValue(v.Boolean()) })
	case parquet.Int32, parquet.Int64:
		return exact(schema.KindInt, func(v parquet.Value) schema.Value { return schema.IntValue(signed(v)) })
	case parquet.Int96: // Spark's timestamp: nanoseconds, then a Julian day
		return exact(schema.KindDateTime, func(v parquet.Value) schema.Value {
			const epochDay = 2440588
			words := v.Int96()
			return schema.DateTimeValue(time.Unix((int64(words[2])-epochDay)*secondsPerDay, int64(words[1])<<32|int64(words[0])).UTC())
		})
	case parquet.Float:
		return exact(schema.KindFloat, func(v parquet.Value) schema.Value {
			// By way of its shortest decimal form, 0.1 stays 0.1. Every such form parses.
			f, _ := strconv.ParseFloat(strconv.FormatFloat(float64(v.Float()), 'e', -1, 32), 64)
			return schema.FloatValue(f)
		})
	case parquet.Double:
		return exact(schema.KindFloat, func(v parquet.Value) schema.Value { return schema.FloatValue(v.Double()) })
	default:
		return converter{schema.KindString.String(), text}
	}
}

func signed(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func unsigned(v parquet.Value) (schema.Value, error) {
	if v.Kind() == parquet.Int32 {
		return schema.IntValue(int64(v.Uint32())), nil
	}
	return schema.ValueOf(v.Uint64())
}

func text(v parquet.Value) (schema.Value, error) {
	if !utf8.Valid(bytesOf(v)) {
		return schema.Value{}, errors.New("the bytes are not UTF-8 text; --ignore-column leaves the column out")
	}
	return schema.StringValue(string(bytesOf(v))), nil
}

func sinceEpoch(v parquet.Value, unit format.TimeUnit) time.Time {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.UnixMilli(signed(v)).UTC()
	case *format.MicroSeconds:
		return time.UnixMicro(signed(v)).UTC()
	}
	return time.Unix(0, signed(v)).UTC()
}

func decimal(v parquet.Value, scale int32) (schema.Value, error) {
	const mostBytes, mostScale = 32, 76
	unscaled := big.NewInt(signed(v))
	if v.Kind() == parquet.ByteArray || v.Kind() == parquet.FixedLenByteArray {
		b := bytesOf(v)
		if unscaled.SetBytes(b); len(b) > 0 && b[0] > math.MaxInt8 { // two's complement
			unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
		}
	}
	if scale == 0 && unscaled.IsInt64() {
		return schema.IntValue(unscaled.Int64()), nil
	}
	if scale > 0 && scale <= mostScale && unscaled.BitLen() <= 8*mostBytes {
		value := new(big.Rat).SetFrac(unscaled, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil))
		f, _ := value.Float64()
		if shortest, ok := new(big.Rat).SetString(strconv.FormatFloat(f, 'e', -1, 64)); ok && shortest.Cmp(value) == 0 {
			return schema.FloatValue(f), nil
		}
	}
	return schema.Value{}, errors.New("the decimal has more digits than 64 bits keep: save the column as text or as a double")
}

// bytesOf panics, as the library does on damage, if a column's type promises bytes that its
// values lack. The library would take their number for the length of a slice.
func bytesOf(v parquet.Value) []byte {
	if kind := v.Kind(); kind != parquet.ByteArray && kind != parquet.FixedLenByteArray {
		panic("a column's values are not of its type")
	}
	return v.ByteArray()
}
