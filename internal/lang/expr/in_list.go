package expr

import (
	"math"

	"github.com/gstore-db/gstore/schema"
)

const (
	// longList is the length from which IN hashes its list.
	longList = 16
	// scansBeforeHashing is how often IN must meet the same computed list before hashing it pays.
	scansBeforeHashing = 3
)

// membership returns IN for a list that is known to be a list or null.
func membership(list *Expr) operation {
	if v, ok := list.Constant(); ok && len(v.List()) >= longList {
		set, _ := newMemberSet(&Env{Budget: Unlimited{}}, v) // which refuses nothing
		return func(env *Env, item, _ schema.Value) (schema.Value, error) { return set.has(env, item) }
	}
	at := new(cacheKey)
	return func(env *Env, item, list schema.Value) (schema.Value, error) {
		if len(list.List()) < longList {
			return search(env, item, list)
		}
		return env.listCacheAt(at).has(env, item, list)
	}
}

func search(env *Env, item, list schema.Value) (schema.Value, error) {
	return env.Compare(schema.OpIn, item, list), nil
}

// memberSet answers IN for a list that is not empty.
type memberSet struct {
	list    schema.Value
	keys    map[string]struct{}
	hasNull bool
	bytes   int64 // charged
}

// equalsByKey reports whether = on v is just equality of keys. With null, NaN and what may hold them, it is not.
func equalsByKey(v schema.Value) bool {
	return TypeOf(v)&^(List|Map) != 0 && !math.IsNaN(v.Float())
}

// newMemberSet returns the set even if it fails, as its bytes are charged.
func newMemberSet(env *Env, list schema.Value) (*memberSet, error) {
	const mostAtOnce = 1 << 16 // making room cannot be interrupted
	set := &memberSet{list: list, keys: make(map[string]struct{}, min(len(list.List()), mostAtOnce))}
	for _, item := range list.List() {
		if set.hasNull = set.hasNull || item.IsNull(); equalsByKey(item) {
			env.key = env.AppendKey(env.key[:0], item)
			bytes := entryBytes + int64(len(env.key))
			if err := env.charge(bytes); err != nil {
				return set, err
			}
			set.keys[string(env.key)], set.bytes = struct{}{}, set.bytes+bytes
		}
		if err := env.Spend(1); err != nil {
			return set, err
		}
	}
	return set, nil
}

func (s *memberSet) has(env *Env, item schema.Value) (schema.Value, error) {
	switch {
	case item.IsNull():
		return null, nil
	case math.IsNaN(item.Float()):
		return boolOrNull(false, s.hasNull), nil
	case !equalsByKey(item):
		return search(env, item, s.list)
	}
	env.key = env.AppendKey(env.key[:0], item)
	_, found := s.keys[string(env.key)]
	return boolOrNull(found, !found && s.hasNull), nil
}

// cachedList is the long list that one IN met last, such as a parameter or the result
// of collect(). Its set stays charged until another list comes or the run ends.
type cachedList struct {
	items []schema.Value
	scans int
	set   *memberSet
	bytes int64
}

func (env *Env) listCacheAt(at *cacheKey) *cachedList {
	if env.lists[at] == nil {
		if env.lists == nil {
			env.lists = map[*cacheKey]*cachedList{}
		}
		env.lists[at] = new(cachedList)
	}
	return env.lists[at]
}

func (s *cachedList) has(env *Env, item, list schema.Value) (schema.Value, error) {
	// Lists never change, and s keeps this one alive, so its address identifies it.
	if items := list.List(); len(items) != len(s.items) || &items[0] != &s.items[0] {
		env.Budget.Release(s.bytes)
		*s = cachedList{items: items}
	}
	if s.set == nil {
		if s.scans++; s.scans <= scansBeforeHashing {
			return search(env, item, list)
		}
		set, err := newMemberSet(env, list)
		if err != nil {
			env.Budget.Release(set.bytes)
			return null, err
		}
		s.set, s.bytes = set, set.bytes
	}
	return s.set.has(env, item)
}
