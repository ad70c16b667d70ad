package access

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/views"
)

// plans is what has been worked out for a pattern, in one epoch and at one rough size.
type plans struct {
	catalog         *Catalog
	shape, revision uint64
	planner         *index.Planner
	usesTables      bool
	graph           *path

	setting       index.Setting
	inputs, spare []uint64
	fetch         *index.Plan
	bounded       *path // nil until needed

	// The cover is for these values of the parameters.
	cover                      *views.Cover
	values                     []byte
	covered, mixed, viewLookup *path // nil until needed
}

// choose brings the plans up to date and picks one.
func (m *Matcher) choose() (*path, error) {
	c := m.c
	if c.Via == schema.ViaViews {
		if err := c.Derived.SyncViews(c.Meter.Context()); err != nil {
			return nil, err
		}
	}
	if err := m.refresh(); err != nil {
		return nil, err
	}
	switch c.Via {
	case schema.ViaGraph:
		return m.plans.graph, nil
	case schema.ViaBounded:
		if m.plans.fetch.Unbounded == 0 {
			return m.boundedPath(), nil
		}
		if !m.isViewLookup() {
			return nil, m.refuseUnbounded()
		}
		return m.viewLookupPath(), nil
	case schema.ViaViews:
		if !m.cover().Complete() {
			return nil, m.refuseUncovered()
		}
		return m.coveredPath(), nil
	default:
		return m.cheapest(), nil
	}
}

func (m *Matcher) refresh() error {
	c, p := m.c, m.plans
	catalog, err := c.Derived.Catalog()
	if err != nil {
		return err
	}
	fresh := p == nil || p.catalog.epoch != catalog.epoch || p.revision != c.Tx.Revision() && p.shape != p.graph.binding.SizeDigest()
	if fresh {
		p = &plans{catalog: catalog, planner: index.NewPlanner(m.q.Pattern, catalog.Indexes), setting: m.Demand().Setting}
		p.usesTables = p.planner.UsesTables()
	}
	if p.usesTables {
		if err := c.Derived.SyncIndexes(c.Meter.Context()); err != nil {
			return err
		}
	}
	if fresh {
		m.plans, p.graph = p, m.graphPath(catalog)
		p.shape = p.graph.binding.SizeDigest()
	}
	changed := p.fetch == nil || p.revision != c.Tx.Revision()
	if !changed && !m.sized {
		return nil
	}
	p.revision, p.setting.Params = c.Tx.Revision(), c.Env.Params
	if p.spare, p.inputs = p.inputs, p.planner.AppendInputs(p.spare[:0], c.Tx, &p.setting); !changed && slices.Equal(p.inputs, p.spare) {
		return nil
	}
	if revised := p.planner.Revise(p.fetch, c.Tx, &p.setting); revised != p.fetch {
		p.fetch, p.bounded, p.mixed, m.report.Obstacle = revised, nil, nil, ""
	}
	m.reportBound(p.fetch)
	return nil
}

func (m *Matcher) cover() *views.Cover {
	p := m.plans
	var values []byte
	for _, param := range m.params {
		values = m.c.Env.Params(param).AppendKey(values)
	}
	if p.cover == nil || !slices.Equal(values, p.values) {
		p.cover = views.NewCover(m.c.Tx, WithValues(m.q.Pattern, m.c.Env.Params, m.q.Varies), p.catalog.Views, views.Cheapest)
		p.values, p.covered, p.mixed, p.viewLookup = values, nil, nil, nil
	}
	return p.cover
}

// Costs are in units of reading one entry of a list, which is about a nanosecond.
const (
	// trivialCost is less than it takes to look for views.
	trivialCost = 20_000
	// trivialSift is the most reads that are trivial for each entry of an index.
	trivialSift = 100
	// A bounded plan is worth this much more than another, for being safe from skew.
	boundedPremium = 1.25
)

func (m *Matcher) cheapest() *path {
	p := m.plans
	best := p.graph
	if p.fetch.Unbounded == 0 && p.fetch.Cost <= trivialCost && (!m.q.Sifts || p.fetch.Bound.Total() <= trivialSift) {
		return m.boundedPath()
	}
	if len(p.catalog.Views) > 0 && m.c.Derived.viewsAreCurrent() && (len(m.params) == 0 || best.cost > trivialCost) && len(m.cover().Views()) > 0 {
		if mixed := m.mixedPath(); mixed.cost < best.cost || mixed.via == schema.ViaViews && mixed.cost <= max(best.cost, trivialCost) {
			best = mixed
		}
	}
	// The graph gives a first row sooner than even the first stage of a fetch plan.
	if p.fetch.Unbounded == 0 && !m.q.Early && p.fetch.Cost <= boundedPremium*best.cost {
		return m.boundedPath()
	}
	return best
}

func (m *Matcher) unboundedNodes() string {
	var names []string
	for u := range m.plans.fetch.Unbounded.All() {
		names = append(names, lower.NodeText(m.q.Pattern, u))
	}
	if m.plans.fetch.InPredicates {
		return "the EXISTS at " + strings.Join(names, ", ")
	}
	return strings.Join(names, ", ")
}

func refuse(reason string, suggestions []string) error {
	if len(suggestions) == 0 {
		return fmt.Errorf("%w: %s", schema.ErrRefused, reason)
	}
	return fmt.Errorf("%w: %s; this would help, and explain measures it:\n  %s;", schema.ErrRefused, reason, strings.Join(suggestions, ";\n  "))
}

func (m *Matcher) refuseUnbounded() error {
	return refuse("no constraint or index bounds "+m.unboundedNodes(), index.Suggest(m.c.Tx, m.plans.catalog.Indexes, m.Demand()))
}

func (m *Matcher) refuseUncovered() error {
	lines := append([]string{"no view covers " + strings.Join(m.plans.cover.Uncovered(), ", ")}, m.nearMisses()...)
	return refuse(strings.Join(lines, "\n  "), nil)
}

func (m *Matcher) nearMisses() []string {
	return views.NearMisses(WithValues(m.q.Pattern, m.c.Env.Params, m.q.Varies), m.plans.catalog.Views)
}
