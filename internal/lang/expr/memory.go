package expr

import (
	"cmp"
	"math"
	"slices"
	"unsafe"

	"github.com/gstore-db/gstore/internal/stoppable"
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
	bytes, _ := measure(nil, v)
	return bytes
}

// Size is the function [Size], and spends work for the items in v. Once that fails, the result is too small.
func (env *Env) Size(v schema.Value) int64 {
	if v.Kind() < schema.KindString || v.Kind() == schema.KindNode {
		return valueBytes
	}
	bytes, _ := measure(env, v)
	return bytes
}

// measure also returns how many lists and maps lie around the innermost value. env may be nil.
func measure(env *Env, v schema.Value) (bytes int64, depth int) {
	bytes = valueBytes + int64(len(v.Text()))
	for _, item := range v.List() {
		if env != nil && env.Stop(1) {
			break
		}
		itemBytes, itemDepth := measure(env, item)
		bytes, depth = bytes+itemBytes, max(depth, itemDepth+1)
	}
	for _, field := range v.Map() {
		if env != nil && env.Stop(1) {
			break
		}
		itemBytes, itemDepth := measure(env, field.Value)
		bytes, depth = bytes+fieldBytes-valueBytes+int64(len(field.Name))+itemBytes, max(depth, itemDepth+1)
	}
	return bytes, depth
}

// itemSize is Size for a value about to be put in a list or a map.
func (env *Env) itemSize(v schema.Value) (int64, error) {
	bytes, depth := measure(env, v)
	if depth >= schema.MaxNesting {
		return 0, failf(schema.ErrLimit, "a value may be nested at most %d deep", schema.MaxNesting)
	}
	return bytes, env.err
}

// saturatingProduct multiplies a size, stopping at one that no budget grants and no sum overflows.
func saturatingProduct(bytes int64, count uint64) int64 {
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
	bytes, err := env.itemSize(v)
	if err != nil {
		return err
	}
	return cmp.Or(env.hold(bytes), env.Spend(1))
}

// Append adds v, count times, to a list that a [Func] is making, and charges for it until the evaluation ends.
func (env *Env) Append(items []schema.Value, v schema.Value, count uint64) ([]schema.Value, error) {
	return env.appendCharging(env.hold, items, v, count)
}

func (env *Env) appendCharging(charge func(int64) error, items []schema.Value, v schema.Value, count uint64) ([]schema.Value, error) {
	bytes, err := env.itemSize(v)
	if err == nil {
		err = charge(saturatingProduct(bytes, count))
	}
	if err == nil {
		items, err = grow(env, items, int(count))
	}
	for ; err == nil && count > 0; count-- {
		items, err = append(items, v), env.Spend(1)
	}
	return items, err
}

// grow makes room for n more items, which have been charged. Unlike append, it can be stopped
// while it copies, and makes sure that the old and the new slice fit the budget together.
func grow[T any](env *Env, s []T, n int) ([]T, error) {
	size := int64(unsafe.Sizeof(*new(T)))
	if n <= cap(s)-len(s) || int64(len(s)+n)*size <= chunkBytes {
		return slices.Grow(s, n), nil
	}
	room := max(len(s)+n, cap(s)+cap(s)/4)
	if err := env.Budget.Afford(int64(room-n) * size); err != nil {
		return nil, err
	}
	grown, err := stoppable.Make[T](room, env.poll)
	if err != nil {
		return nil, err
	}
	for chunk := range slices.Chunk(s, chunkBytes/int(size)) {
		if err := env.Spend(chunkBytes >> 10); err != nil {
			return nil, err
		}
		grown = append(grown, chunk...)
	}
	return grown, nil
}

// allocate returns an empty slice with room for n items, which stay charged until the evaluation ends.
func allocate[T any](env *Env, n uint64) ([]T, error) {
	if err := env.hold(saturatingProduct(int64(unsafe.Sizeof(*new(T))), n)); err != nil {
		return nil, err
	}
	return stoppable.Make[T](int(n), env.poll)
}

// reserve is allocate for items that are charged as they are added.
func reserve[T any](env *Env, n int64) ([]T, error) {
	defer env.releaseTo(env.held)
	return allocate[T](env, uint64(n))
}

// releaseTo gives back what has been held since env.held was mark.
func (env *Env) releaseTo(mark int64) {
	if env.held > mark {
		env.Budget.Release(env.held - mark)
		env.held = mark
	}
}
