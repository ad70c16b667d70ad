package expr

import (
	"cmp"
	"math"
	"unsafe"

	"github.com/gstore-db/gstore/schema"
)

const (
	valueBytes = int64(unsafe.Sizeof(null))
	fieldBytes = int64(unsafe.Sizeof(schema.Field{}))
	entryBytes = 48 // what a Go map spends on an entry, beyond the bytes of its key
)

// Size returns the bytes that v takes, with its slot. A part that occurs twice counts
// twice, as it does when v is compared, hashed or printed.
func Size(v schema.Value) int64 {
	bytes, _ := measure(v)
	return bytes
}

// measure also returns how many lists and maps lie around the innermost value.
func measure(v schema.Value) (bytes int64, depth int) {
	bytes = valueBytes + int64(len(v.Text()))
	for _, item := range v.List() {
		itemBytes, itemDepth := measure(item)
		bytes, depth = bytes+itemBytes, max(depth, itemDepth+1)
	}
	for _, field := range v.Map() {
		itemBytes, itemDepth := measure(field.Value)
		bytes, depth = bytes+fieldBytes-valueBytes+int64(len(field.Name))+itemBytes, max(depth, itemDepth+1)
	}
	return bytes, depth
}

// itemSize is Size for a value about to be put in a list or a map.
func itemSize(v schema.Value) (int64, error) {
	bytes, depth := measure(v)
	if depth >= schema.MaxNesting {
		return 0, failf(schema.ErrLimit, "a value may be nested at most %d deep", schema.MaxNesting)
	}
	return bytes, nil
}

// times multiplies a size, stopping at one that no budget grants and no sum overflows.
func times(bytes int64, count uint64) int64 {
	const most = math.MaxInt64 / 4
	if bytes > 0 && count > uint64(most/bytes) {
		return most
	}
	return bytes * int64(count)
}

// mostBytes bounds one value even where the budget has no limit, as a larger allocation would end the process.
const mostBytes = 16 << 30

// charge takes bytes from the budget.
func (env *Env) charge(bytes int64) error {
	if err := env.Budget.Charge(bytes); err != nil {
		return err
	}
	if bytes > mostBytes {
		env.Budget.Release(bytes)
		return failf(schema.ErrLimit, "a value may take at most %d GiB", mostBytes>>30)
	}
	return nil
}

// hold charges bytes until the evaluation ends.
func (env *Env) hold(bytes int64) error {
	err := env.charge(bytes)
	if err == nil {
		env.held += bytes
	}
	return err
}

// holdItem charges for a value about to be put in a list or a map.
func (env *Env) holdItem(v schema.Value) error {
	bytes, err := itemSize(v)
	if err != nil {
		return err
	}
	return cmp.Or(env.hold(bytes), env.Spend(int(bytes/valueBytes)))
}

// Append adds v, count times, to a list that a [Func] is making, and charges for it until the evaluation ends.
func (env *Env) Append(items []schema.Value, v schema.Value, count uint64) ([]schema.Value, error) {
	bytes, err := itemSize(v)
	if err == nil {
		err = env.hold(times(bytes, count))
	}
	for ; err == nil && count > 0; count-- {
		items, err = append(items, v), env.Spend(1)
	}
	return items, err
}

// releaseTo gives back what has been held since env.held was mark.
func (env *Env) releaseTo(mark int64) {
	if env.held > mark {
		env.Budget.Release(env.held - mark)
		env.held = mark
	}
}

// scan counts the work of reading through v, if that is more than a few steps.
func (env *Env) scan(v schema.Value) error {
	if steps := len(v.List()) + len(v.Map()) + len(v.Text())/bytesPerUnit; steps > 8 {
		return env.Spend(steps)
	}
	return nil
}
