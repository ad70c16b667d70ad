package column

import (
	"math"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// coder gives the values of one column their codes. Values have the same one only if nothing tells them apart.
type coder struct {
	dictionary atomic.Pointer[vector.Dictionary]

	mu      sync.RWMutex
	texts   map[string]uint16
	scalars [schema.KindDate + 1]vector.Table
	full    bool
}

func (c *coder) start() {
	c.texts = map[string]uint16{}
	c.dictionary.Store(vector.NewDictionary())
}

func bitsOf(v schema.Value) uint64 {
	switch v.Kind() {
	case schema.KindFloat:
		return math.Float64bits(v.Float())
	case schema.KindBool:
		return uint64(vector.TruthOf(v.Bool()))
	case schema.KindDate:
		return uint64(v.Date().Time().Unix())
	}
	return uint64(v.Int())
}

func (c *coder) find(v schema.Value) (code uint16, ok bool) {
	switch v.Kind() {
	case schema.KindNull:
		return vector.Null, true
	case schema.KindString:
		code, ok = c.texts[v.Text()]
		return code, ok
	case schema.KindDateTime: // they seldom repeat
		return 0, false
	}
	number, ok := c.scalars[v.Kind()].Find(bitsOf(v))
	return uint16(number), ok
}

// encode returns the codes of some values, or nil if they do not all have one, and by how much the dictionary has grown.
func (c *coder) encode(values []schema.Value) (codes []uint16, bytes int64) {
	var unknown []int
	codes = make([]uint16, len(values))
	c.mu.RLock()
	full := c.full
	for i := 0; i < len(values) && (!full || unknown == nil); i++ {
		var ok bool
		if codes[i], ok = c.find(values[i]); !ok {
			unknown = append(unknown, i)
		}
	}
	c.mu.RUnlock()
	if unknown != nil && !full {
		bytes, full = c.add(values, codes, unknown)
	}
	if unknown != nil && full {
		return nil, bytes
	}
	return codes, bytes
}

// mostNumbers is about how many numbers decode from the processor's own cache. With more, codes would gain nothing.
const mostNumbers = 4096

// add gives codes to some of the values.
func (c *coder) add(values []schema.Value, codes []uint16, unknown []int) (bytes int64, full bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	d := c.dictionary.Load()
	var added []schema.Value
	for _, i := range unknown {
		v, fresh := values[i], len(d.Values)+len(added)
		code, known := c.find(v)
		if codes[i] = code; known {
			continue
		}
		if c.full = c.full || fresh == vector.MostCodes || fresh >= mostNumbers && v.IsNumber() || v.Kind() == schema.KindDateTime; c.full {
			break
		}
		if codes[i] = uint16(fresh); v.Kind() == schema.KindString {
			v = schema.StringValue(strings.Clone(v.Text()))
			c.texts[v.Text()] = codes[i]
		} else {
			c.scalars[v.Kind()].Number(bitsOf(v), uint32(fresh))
		}
		added, bytes = append(added, v), bytes+2*valueBytes+reuse.MapEntryBytes+int64(len(v.Text()))
	}
	if added != nil {
		c.dictionary.Store(d.Extend(added))
	}
	return bytes, c.full
}
