package record

import (
	"encoding/binary"
	"math"
	"time"
	"unsafe"

	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"github.com/gstore-db/gstore/schema"
)

// Get returns the property whose name has this id, or null. ok is false if data is malformed.
func Get(data []byte, name uint32) (v schema.Value, ok bool) {
	d := decoder{rest: data}
	for n := d.propertyCount(); n > 0 && !d.failed; n-- {
		if d.name() == int64(name) {
			v = d.value(0, true)
			break
		}
		d.skip()
	}
	return v, !d.failed
}

// name reads the id of a property's name, which is one byte as a rule.
func (d *decoder) name() int64 {
	if rest := d.rest; len(rest) > 0 && rest[0] <= msgpcode.PosFixedNumHigh {
		d.rest = rest[1:]
		return int64(rest[0])
	}
	return d.value(0, true).Int()
}

// skip passes over a value, and over the commonest with no decoding.
func (d *decoder) skip() {
	switch rest := d.rest; {
	case len(rest) > 0 && msgpcode.IsFixedNum(rest[0]):
		d.rest = rest[1:]
	case len(rest) > 0 && msgpcode.IsFixedString(rest[0]):
		d.take(1 + uint64(rest[0]&msgpcode.FixedStrMask))
	default:
		d.value(0, false)
	}
}

// IsWide reports whether there are sixteen properties or more.
func IsWide(data []byte) bool { return len(data) > 0 && data[0] >= msgpcode.Map16 }

// Decode returns all properties; names gives each id's name. ok is false if data is malformed.
func Decode(data []byte, names []string) (fields schema.Fields, ok bool) {
	d := decoder{rest: data}
	fields = make(schema.Fields, d.propertyCount())
	for i := range fields {
		id := uint64(d.value(0, true).Int())
		if id >= uint64(len(names)) {
			return nil, false
		}
		fields[i] = schema.Field{Name: names[id], Value: d.value(0, true)}
	}
	return fields, !d.failed && len(d.rest) == 0
}

// decoder reads msgpack itself, as the library's decoder copies what it reads.
type decoder struct {
	rest   []byte
	failed bool
}

func (d *decoder) take(n uint64) []byte {
	if n > uint64(len(d.rest)) {
		d.rest, d.failed = nil, true
		return nil
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

func (d *decoder) unsigned(size uint64) (n uint64) {
	for _, b := range d.take(size) {
		n = n<<8 | uint64(b)
	}
	return n
}

// length reads the size of a collection, each of whose items takes a byte or more.
func (d *decoder) length(code, first16 byte) int {
	n := uint64(code & msgpcode.FixedArrayMask)
	if code >= first16 {
		n = d.unsigned(2 << (code - first16))
	}
	if n > uint64(len(d.rest)) {
		d.failed = true
		return 0
	}
	return int(n)
}

func isMap(code byte) bool {
	return msgpcode.IsFixedMap(code) || code == msgpcode.Map16 || code == msgpcode.Map32
}

func (d *decoder) propertyCount() int {
	if len(d.rest) == 0 {
		return 0
	}
	code := d.take(1)[0]
	if d.failed = !isMap(code); d.failed {
		return 0
	}
	return d.length(code, msgpcode.Map16)
}

// value reads one value. Unless keep is set it only passes over collections.
func (d *decoder) value(depth int, keep bool) schema.Value {
	if len(d.rest) == 0 || depth > schema.MaxNesting {
		d.failed = true
		return schema.Value{}
	}
	switch code := d.take(1)[0]; {
	case msgpcode.IsFixedNum(code):
		return schema.IntValue(int64(int8(code)))
	case msgpcode.IsFixedString(code):
		return d.text(uint64(code & msgpcode.FixedStrMask))
	case code >= msgpcode.Uint8 && code <= msgpcode.Uint64:
		return schema.IntValue(int64(d.unsigned(1 << (code - msgpcode.Uint8))))
	case code >= msgpcode.Int8 && code <= msgpcode.Int64:
		size := uint64(1) << (code - msgpcode.Int8)
		return schema.IntValue(int64(d.unsigned(size)) << (64 - 8*size) >> (64 - 8*size))
	case code == msgpcode.Double:
		return schema.FloatValue(math.Float64frombits(d.unsigned(8)))
	case code >= msgpcode.Str8 && code <= msgpcode.Str32:
		return d.text(d.unsigned(1 << (code - msgpcode.Str8)))
	case code == msgpcode.True || code == msgpcode.False:
		return schema.BoolValue(code == msgpcode.True)
	case code == msgpcode.FixExt8 || code == msgpcode.FixExt16:
		return d.extension(d.unsigned(1), d.take(8<<(code-msgpcode.FixExt8)))
	case msgpcode.IsFixedArray(code) || code == msgpcode.Array16 || code == msgpcode.Array32:
		return d.list(d.length(code, msgpcode.Array16), depth+1, keep)
	case isMap(code):
		return d.entries(d.length(code, msgpcode.Map16), depth+1, keep)
	case code != msgpcode.Nil:
		d.failed = true
	}
	return schema.Value{}
}

func (d *decoder) text(n uint64) schema.Value {
	b := d.take(n)
	return schema.StringValue(unsafe.String(unsafe.SliceData(b), len(b)))
}

func (d *decoder) extension(id uint64, body []byte) schema.Value {
	switch {
	case id == dateExtension && len(body) == 8:
		return schema.DateValue(schema.DateOf(time.Unix(int64(binary.BigEndian.Uint64(body))*secondsPerDay, 0).UTC()))
	case id == dateTimeExtension && len(body) == 16:
		t := time.Unix(int64(binary.BigEndian.Uint64(body)), int64(binary.BigEndian.Uint32(body[8:])))
		return schema.DateTimeValue(t.In(time.FixedZone("", int(int32(binary.BigEndian.Uint32(body[12:]))))))
	}
	d.failed = true
	return schema.Value{}
}

func (d *decoder) list(n, depth int, keep bool) schema.Value {
	var items []schema.Value
	if keep && depth == 1 && n > 0 { // deeper down, lengths that are damaged could each claim all the record
		items = make([]schema.Value, 0, n)
	}
	for ; n > 0 && !d.failed; n-- {
		if item := d.value(depth, keep); keep {
			items = append(items, item)
		}
	}
	return schema.ListValue(items)
}

func (d *decoder) entries(n, depth int, keep bool) schema.Value {
	var fields schema.Fields
	for ; n > 0 && !d.failed; n-- {
		if f := (schema.Field{Name: d.value(depth, keep).Text(), Value: d.value(depth, keep)}); keep {
			fields = append(fields, f)
		}
	}
	return schema.MapValue(fields)
}
