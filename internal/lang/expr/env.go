package expr

import (
	"time"

	"github.com/gstore-db/gstore/schema"
)

// Graph is what expressions read of the stored graph. An absent property is null,
// and no method is asked about [schema.KeyProperty] of a node.
type Graph interface {
	Key(node uint32) (string, error)
	Labels(node uint32) ([]string, error)
	HasLabel(node uint32, label string) (bool, error)
	NodeProperty(node uint32, name string) (schema.Value, error)
	NodeProperties(node uint32) (schema.Fields, error)
	EdgeProperty(edge schema.EdgeID, name string) (schema.Value, error)
	EdgeProperties(edge schema.EdgeID) (schema.Fields, error)
	// TypeName must work for a deleted edge too.
	TypeName(edge schema.EdgeID) (string, error)
	// NodeDeleted and EdgeDeleted report whether this transaction deleted the element.
	// They are asked before every read of one, so they should be quick.
	NodeDeleted(node uint32) bool
	EdgeDeleted(edge schema.EdgeID) bool
}

// Budget limits the memory and the time of one run.
type Budget interface {
	// Charge takes bytes from the memory limit. If it fails it takes nothing.
	Charge(bytes int64) error
	// Release gives back bytes that were charged.
	Release(bytes int64)
	// Afford fails unless bytes more would fit for a moment, as when a slice is copied to grow. It takes nothing.
	Afford(bytes int64) error
	// Poll is told all the work so far, and fails if the run must stop. It is called again once more
	// than the allowed units, or [UnitsPerPoll] if that is less, have been spent.
	Poll(work int64) (allowed int64, err error)
}

// Unlimited is the budget that refuses nothing.
type Unlimited struct{}

// Charge implements [Budget].
func (Unlimited) Charge(int64) error { return nil }

// Release implements [Budget].
func (Unlimited) Release(int64) {}

// Afford implements [Budget].
func (Unlimited) Afford(int64) error { return nil }

// Poll implements [Budget].
func (Unlimited) Poll(int64) (int64, error) { return UnitsPerPoll, nil }

// Env is the state of one run. It must not be copied once it has been used.
type Env struct {
	Graph   Graph
	Columns Columns       // required by a [BatchExpr]
	Budget  Budget        // required
	Params  schema.Params // required if an expression has parameters
	// Now is the statement's clock. If it is zero, the first function that needs it sets it.
	Now time.Time

	work, pollAfter int64
	err             error // of the poll that failed

	held    int64          // bytes charged for the values of the evaluations under way
	stack   []schema.Value // arguments of the calls under way
	key     []byte         // room for a value's key
	lists   map[*cacheKey]*cachedList
	regexps map[*cacheKey]*cachedRegexp
}

// Reset forgets the work, the clock and the values of the last run. It gives nothing back to the budget.
func (env *Env) Reset() {
	env.Now, env.work, env.pollAfter, env.err, env.held = time.Time{}, 0, 0, nil, 0
	clear(env.lists)
	clear(env.stack[:cap(env.stack)])
	for at, cached := range env.regexps {
		if cached.spent = false; cached.charged > 0 {
			delete(env.regexps, at)
		}
	}
}

// cacheKey identifies one operator of a compiled expression in the caches of an Env.
// It has a size so that each has an address of its own.
type cacheKey struct{ _ byte }

func (env *Env) now() time.Time {
	if env.Now.IsZero() {
		env.Now = time.Now()
	}
	return env.Now.UTC()
}
