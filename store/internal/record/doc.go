// Package record encodes properties as msgpack, keeping each value's type.
//
// The properties of an element are a map from the ids of their names to values, or
// no bytes at all if there are none. Integers and floats stay apart. A date is
// extension 1: days since 1970 as an int64. A date-time is extension 2: seconds since
// 1970 as an int64, nanoseconds as a uint32, and the zone's offset in seconds as an
// int32. All are big-endian.
//
// Decoding works in place: strings alias the input, and no length is trusted
// beyond the bytes that are left.
package record
