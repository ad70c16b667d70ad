package expr

import (
	"crypto/sha256"
	"encoding/binary"
	"hash"

	"github.com/gstore-db/gstore/schema"
)

// These spend work inside lists, maps and long strings. Once that fails their results mean nothing,
// so whoever acts on one must first consult [Env.Err].

// Compare is [schema.Op.Apply].
func (env *Env) Compare(op schema.Op, a, b schema.Value) schema.Value {
	return schema.Metered{Meter: env}.Apply(op, a, b)
}

// Order is [schema.Order].
func (env *Env) Order(a, b schema.Value) int { return schema.Metered{Meter: env}.Order(a, b) }

// AppendKey appends bytes that stand for v in a hash table, as [schema.Value.AppendKey] does.
// A large value is represented by its SHA-256, so that no key is long.
func (env *Env) AppendKey(dst []byte, v schema.Value) []byte {
	const digestTag = 0xFF // which no plain key starts with
	if env.Size(v) <= chunkBytes {
		key := v.AppendKey(dst)
		env.Stop((len(key) - len(dst)) / bytesPerUnit)
		return key
	}
	d := digest{env: env, hash: sha256.New()}
	d.add(v)
	d.hash.Write(d.pending)
	return append(append(dst, digestTag), d.hash.Sum(nil)...)
}

// digest hashes a value a chunk at a time.
type digest struct {
	env     *Env
	hash    hash.Hash
	pending []byte
}

func (d *digest) add(v schema.Value) {
	length := len(v.Text()) + len(v.List()) + len(v.Map())
	if d.pending = binary.AppendUvarint(d.pending, uint64(length)); length == 0 {
		d.pending = v.AppendKey(d.pending)
	} else {
		d.pending = append(d.pending, byte(v.Kind()))
	}
	d.spill()
	for chunk := range d.env.chunks(v.Text()) {
		d.pending = append(d.pending, chunk...)
		d.spill()
	}
	for i := 0; i < len(v.List()) && !d.env.Stop(1); i++ {
		d.add(v.List()[i])
	}
	for i := 0; i < len(v.Map()) && !d.env.Stop(1); i++ {
		d.add(schema.StringValue(v.Map()[i].Name))
		d.add(v.Map()[i].Value)
	}
}

func (d *digest) spill() {
	if len(d.pending) >= chunkBytes {
		d.hash.Write(d.pending)
		d.pending = d.pending[:0]
	}
}
