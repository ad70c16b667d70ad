package record

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/gstore-db/gstore/schema"
)

const (
	dateExtension     = 1
	dateTimeExtension = 2
	secondsPerDay     = 24 * 60 * 60
)

var errTooLarge = fmt.Errorf("%w: the properties of one element may take %d MiB", schema.ErrLimit, schema.MaxPropertyBytes>>20)

// Encoder encodes properties. The zero value is ready; it must not be copied once used.
type Encoder struct {
	buffer  bytes.Buffer
	msgpack *msgpack.Encoder
}

// Append appends the fields that are not null to dst. nameID interns their names.
func (e *Encoder) Append(dst []byte, fields schema.Fields, nameID func(schema.Field) (uint32, error)) ([]byte, error) {
	present := 0
	for _, f := range fields {
		if !f.Value.IsNull() {
			present++
		}
	}
	if present == 0 {
		return dst, nil
	}
	if e.msgpack == nil {
		e.msgpack = msgpack.NewEncoder(&e.buffer)
	}
	e.buffer.Reset()
	if err := e.msgpack.EncodeMapLen(present); err != nil {
		return nil, err
	}
	for _, f := range fields {
		if f.Value.IsNull() {
			continue
		}
		id, err := nameID(f)
		if err == nil {
			err = errors.Join(e.msgpack.EncodeUint(uint64(id)), e.value(f.Value, 0))
		}
		if err != nil {
			return nil, fmt.Errorf("property %.60s: %w", schema.QuoteName(f.Name), err)
		}
	}
	return append(dst, e.buffer.Bytes()...), nil
}

func (e *Encoder) value(v schema.Value, depth int) error {
	err := e.write(v, depth)
	if err == nil && e.buffer.Len() > schema.MaxPropertyBytes {
		return errTooLarge
	}
	return err
}

func (e *Encoder) write(v schema.Value, depth int) error {
	switch v.Kind() {
	case schema.KindNull:
		return e.msgpack.EncodeNil()
	case schema.KindBool:
		return e.msgpack.EncodeBool(v.Bool())
	case schema.KindInt:
		return e.msgpack.EncodeInt(v.Int())
	case schema.KindFloat:
		return e.msgpack.EncodeFloat64(v.Float())
	case schema.KindString:
		return e.text(v.Text())
	case schema.KindDate:
		return e.extension(dateExtension, binary.BigEndian.AppendUint64(nil, uint64(v.Date().Time().Unix()/secondsPerDay)))
	case schema.KindDateTime:
		t := v.DateTime()
		_, offset := t.Zone()
		body := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(nil, uint64(t.Unix())), uint32(t.Nanosecond()))
		return e.extension(dateTimeExtension, binary.BigEndian.AppendUint32(body, uint32(offset)))
	case schema.KindList, schema.KindMap:
		if depth >= schema.MaxNesting {
			return fmt.Errorf("%w: a value may be nested %d deep", schema.ErrLimit, schema.MaxNesting)
		}
		return e.collection(v, depth+1)
	default:
		return fmt.Errorf("a value of type %s cannot be stored as a property", v.Kind())
	}
}

func (e *Encoder) text(s string) error {
	if len(s) > schema.MaxPropertyBytes {
		return errTooLarge
	}
	if !utf8.ValidString(s) {
		return errors.New("the text is not valid UTF-8")
	}
	return e.msgpack.EncodeString(s)
}

func (e *Encoder) extension(id int8, body []byte) error {
	err := e.msgpack.EncodeExtHeader(id, len(body))
	e.buffer.Write(body)
	return err
}

func (e *Encoder) collection(v schema.Value, depth int) (err error) {
	if v.Kind() == schema.KindList {
		err = e.msgpack.EncodeArrayLen(len(v.List()))
		for items := v.List(); err == nil && len(items) > 0; items = items[1:] {
			err = e.value(items[0], depth)
		}
		return err
	}
	err = e.msgpack.EncodeMapLen(len(v.Map()))
	for fields := v.Map(); err == nil && len(fields) > 0; fields = fields[1:] {
		if err = e.text(fields[0].Name); err == nil {
			err = e.value(fields[0].Value, depth)
		}
	}
	return err
}
