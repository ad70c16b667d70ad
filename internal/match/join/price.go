package join

import (
	"math"
	"slices"
	"sync"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/price"
	"github.com/gstore-db/gstore/schema"
)

// Runs is how a join is started during one statement.
type Runs struct {
	// Starts has the spread of each given node.
	Starts price.Rows[int]
	// Resets is how often the sources and the memos start afresh.
	Resets float64
	// FilterWork is the work of testing each of the problem's filters once.
	FilterWork []float64
}

// Quote is the most that some runs of a join do and give.
type Quote struct {
	Work float64
	// Rows is the results of Next, and Matches the same with their repeats. Repeats is the most that one of them returns.
	Rows, Matches price.Rows[int]
	Repeats       float64
	// Tested is how often any one filter is tested.
	Tested float64
}

// pricing walks the steps of a join. Its rows count each parallel edge apart, and so cover the weights as well.
type pricing struct {
	*Join
	*price.Survey
	Runs
	Quote
	domains []price.Domain
	// inBatches says that the steps at hand may be counted in batches, by several goroutines.
	inBatches bool
	batchCost float64
}

// Price returns the most that some runs do and give.
func (j *Join) Price(survey *price.Survey, runs Runs) Quote {
	p := &pricing{Join: j, Survey: survey, Runs: runs}
	for _, d := range j.Domains {
		p.domains = append(p.domains, onceFound(survey.Of(d)))
	}
	for i := range j.independent {
		p.independentStep(i)
	}
	rows := runs.Starts
	for _, s := range j.steps {
		rows = p.step(s, rows)
		p.countedSteps(s.counted, rows)
		if tree := treeUnder(s.node, s.domain, s.counted); tree != nil && rows.All*componentCost*float64(len(s.counted)) > match.LargeCost {
			p.Work += min(p.Resets, rows.All*componentCost*float64(len(s.counted))/match.LargeCost) * p.tree(s.node, s.counted)
		}
	}
	p.Work += rows.All * p.assignment(j.enumerated)
	p.Rows, p.Matches = rows, rows
	p.countMatches()
	return p.Quote
}

// onceFound returns a domain that looks for its members only once.
func onceFound(d price.Domain) price.Domain {
	if d.Members != nil {
		d.Members = sync.OnceValues(d.Members)
	}
	return d
}

// countMatches goes on through the counted steps as if they were enumerated, for no work.
func (p *pricing) countMatches() {
	var counted []*step
	for _, s := range p.all {
		if !slices.Contains(p.steps, s) {
			counted = append(counted, s)
		}
	}
	quote, repeats := p.Quote, 1.0
	for _, s := range counted { // each comes after those that it depends on
		quote.Matches.Each = 1
		quote.Matches = p.step(s, quote.Matches)
		repeats = min(repeats*quote.Matches.Each, price.Endless)
	}
	quote.Matches.Each = min(quote.Rows.Each*repeats, quote.Matches.All)
	for e := range p.Edges {
		if !slices.Contains(p.enumerated, e) {
			repeats *= max(1, p.Arc(p.Edges[e].Forward).Between())
		}
	}
	p.Quote, p.Repeats = quote, min(repeats, quote.Matches.Each)
}

func (p *pricing) copies() float64 { return p.Resets * p.Workers }

func (p *pricing) independentStep(i int) {
	s, times := p.independent[i], min(p.Resets, p.Starts.All)
	if _, sized := s.domain.(match.Sized); sized && s.uniform && len(s.absent) == 0 && !p.demand.Existence {
		p.Work += times
		return
	}
	p.batchCost = p.plan.counted[i].cost
	if p.inBatches = p.batchCost >= match.LargeCost && !p.demand.Existence && len(p.Filters) == 0; p.inBatches && s.asTree() != nil {
		p.Work += times * p.tree(s.node, s.counted)
	}
	if p.inBatches || s.uniform {
		p.Bulk = max(p.Bulk, p.domains[s.node].Size)
	}
	before := p.Work
	p.countedSteps(s.counted, p.step(s, price.Starts[int](times)))
	joining := p.Work - before
	if p.inBatches = false; !p.demand.Existence && (p.batchCost >= match.LargeCost || mayLosePatience(joining)) {
		p.Work += racePrice(joining, times*p.batchCost, times*p.loading(p.plan.counted[i].nodes()), p.Workers)
	}
}

// loading returns the work of reading the domains of some nodes, and all lists of the edges among them.
func (p *pricing) loading(nodes schema.NodeSet) (work float64) {
	for u := range nodes.All() {
		work += p.domains[u].Scans(1, p.Workers)
	}
	for _, e := range slices.Concat(p.Edges, p.Absent) {
		if e.Ends()&^nodes == 0 && e.Forward != nil {
			work += p.Arc(e.Forward).Sweep() + p.domains[e.Left].Size + p.domains[e.Right].Size
		}
	}
	return work
}

// patiencePerUnit is the most patience that a join spends for a unit of its work.
const patiencePerUnit = 3

func mayLosePatience(work float64) bool { return patiencePerUnit*work > match.LargeCost }

// racePrice returns the work that [Join.race] adds to that of joining once. Turns grow fourfold until the
// join's is enough, and the rival has four times the join's on each core. It loads an edge in up to four forms.
func racePrice(joining, estimate, loading, workers float64) float64 {
	const allTurns, rivalShare, forms = 4.0 / 3, 4, 4
	turns := allTurns * patiencePerUnit * joining
	return joining + turns + workers*rivalShare*(turns+estimate) + forms*loading
}

func (p *pricing) countedSteps(steps []*step, rows price.Rows[int]) {
	for _, s := range steps {
		in, memos := rows, p.Resets
		if p.inBatches {
			memos = p.copies()
			p.Work += p.Resets * p.precomputed(s)
		}
		switch {
		case s.memoized && s.boundary < 0:
			in = price.Starts[int](min(rows.All, memos))
		case s.memoized:
			values := rows.Of(s.boundary).Capped(memos)
			in = price.Starts[int](values.Rows).With(s.boundary, values)
		}
		if !p.byDegree(s, in) {
			p.countedSteps(s.counted, p.step(s, in))
		}
	}
}

// precomputed returns the work of what a count in batches may read ahead for a step.
func (p *pricing) precomputed(s *step) (work float64) {
	if scan, _ := s.domain.Estimate(); !s.memoized && scan < p.batchCost {
		return p.domains[s.node].Scans(1, p.Workers)
	}
	return 0
}

// tree returns the work of counting some steps under a node as a tree.
func (p *pricing) tree(root int, steps []*step) float64 {
	d := p.domains[root]
	work := d.Scans(1, p.Workers) + d.Size
	for _, s := range steps {
		a := &s.backEdges[0]
		if work += p.Arc(a.Out).Sweep() + d.Size; len(s.counted) > 0 || !a.InDomain(p.Problem) {
			work += p.tree(s.node, s.counted)
		}
	}
	return work
}

// byDegree prices a step that is counted by stored lengths, and reports whether it is one.
func (p *pricing) byDegree(s *step, in price.Rows[int]) bool {
	if !p.endsInAnyNode(s) {
		return false
	}
	a := p.Arc(s.backEdges[0].Out)
	if p.Work += min(in.All, p.copies()) * a.Surplus(); a.Test > 0 {
		return false
	}
	// With parallel edges it may go either way, and a length is read even where the list is empty.
	if p.Work += in.All * float64(1+len(s.compared)); a.Between() > float64(len(a.Links)) {
		return false
	}
	p.Work += in.All * float64(1+len(s.compared)) * a.Between() * p.groups(s)
	return true
}

// step adds the work of binding the node of s for some rows, and returns the rows that pass.
func (p *pricing) step(s *step, in price.Rows[int]) (out price.Rows[int]) {
	d, edges := p.domains[s.node], 1.0 // between a candidate and the rest, beyond those that its rows count
	var candidates float64
	switch {
	case s.given:
		out, candidates = in, in.All
		p.Work += d.Tests(in.All, p.copies())
		for i := range s.backEdges {
			a := p.Arc(s.backEdges[i].Out)
			p.Work, edges = p.Work+in.All*a.Probe(), edges*a.Between()
		}
	case len(s.backEdges) == 0:
		values := d.Values(in.All)
		out, candidates = in.Times(min(values.Distinct, d.Size), values.Rows).With(s.node, values), in.All*d.Size
		p.Work += d.Scans(in.All, p.copies())
	default:
		out, candidates, edges = p.followEdges(s, in)
	}
	for i := range s.absent {
		p.Work += p.intersection(&s.absent[i], in, candidates)
	}
	each := 1.0 // the step itself
	for i := range s.loops {
		a := p.Arc(s.loops[i].Out)
		each, edges = each+a.Probe(), edges*a.Between()
	}
	for i, filter := range p.Filters {
		if slices.ContainsFunc(s.filters, func(own match.Filter) bool { return own.Nodes == filter.Nodes }) {
			each, p.Tested = each+p.FilterWork[i], max(p.Tested, out.All)
		}
	}
	p.Work += out.All * (each + max(1, edges)*p.groups(s))
	return out.Times(max(1, edges), price.Endless)
}

// followEdges prices the search for the candidates of a step that has back edges.
func (p *pricing) followEdges(s *step, in price.Rows[int]) (out price.Rows[int], candidates, edges float64) {
	d, edges := p.domains[s.node], 1.0
	var shortest price.Expansion
	var driver price.Arc
	var reading, longest float64
	for i := range s.backEdges {
		a := p.Arc(s.backEdges[i].Out)
		x := p.Expand(in.Of(s.backEdges[i].From), a)
		if i == 0 || x.Edges < shortest.Edges {
			shortest, driver, a = x, a, driver
		}
		longest, edges = max(longest, x.Edges), edges*max(1, a.Between())
	}
	// Each row is driven by its shortest list, but for one that has a bitmap. Lengths may count what conditions drop.
	candidates = shortest.Edges
	if p.usesBitmaps || slices.ContainsFunc(s.backEdges, func(a backEdge) bool { return p.Arc(a.Out).Test > 0 }) {
		candidates = min(longest*float64(len(s.backEdges)), candidates*match.GallopRatio)
	}
	for i := range s.backEdges {
		a := &s.backEdges[i]
		if arc := p.Arc(a.Out); len(s.backEdges) == 1 || p.inBatches || arc.Test > 0 {
			reading += p.Expand(in.Of(a.From), arc).Edges * (1 + arc.Test)
		}
		if len(s.backEdges) > 1 {
			reading += p.intersection(a, in, candidates)
		}
	}
	if p.inBatches {
		// Entries become rows before they are tested, and one that proves to have weights is counted again.
		candidates = longest
		reading += candidates * (1 + float64(len(s.backEdges)-1)*edges)
		if edges*driver.Between() > 1 || len(s.backEdges)+len(s.absent) > 1 {
			reading, candidates = 2*reading, 2*candidates
		}
	}
	p.Work += reading
	if len(s.backEdges) > 1 || !s.backEdges[0].InDomain(p.Problem) {
		p.Work += d.Tests(candidates, p.copies()) + p.domainInstead(s, in, longest)
	}
	values := shortest.To.Within(d.Distinct(p.Starts.All))
	return in.Times(min(shortest.Fan, d.Size*driver.Between()), values.Rows).With(s.node, values), candidates, edges
}

// domainInstead returns the work of taking the candidates from the domain, for the rows whose lists are far longer than it seems to be.
func (p *pricing) domainInstead(s *step, in price.Rows[int], entries float64) float64 {
	scan, _ := s.domain.Estimate()
	d := p.domains[s.node]
	rows := min(in.All, math.Floor(entries/max(probeLength, probeRatio*min(scan, d.Size))))
	if rows == 0 {
		return 0
	}
	work := d.Scans(rows, p.copies())
	for i := range s.backEdges {
		work += rows * d.Size * p.Arc(s.backEdges[i].Out).Probe()
	}
	return work
}

// intersection returns the work of testing so many candidates against the lists of an edge, by probes or by reading those.
func (p *pricing) intersection(a *backEdge, in price.Rows[int], candidates float64) float64 {
	arc := p.Arc(a.Out)
	if a.From == a.To {
		return candidates * arc.Probe()
	}
	read := p.Expand(in.Of(a.From), arc).Edges
	if arc.Between() == 1 {
		read = min(read, probeLength*min(in.All, candidates)+probeRatio*candidates)
	}
	return candidates*arc.Probe() + read*(1+arc.Test)
}

// groups returns the work of keeping the edges of one match distinct at a step.
func (p *pricing) groups(s *step) (work float64) {
	for _, group := range s.edgeGroups {
		work += p.assignment(group.edges)
	}
	return work
}

// assignment returns the work of giving stored edges to some pattern edges, for each way to do it.
func (p *pricing) assignment(edges []int) (work float64) {
	for _, e := range edges {
		work += AssignmentPrice(p.Arc(p.Edges[e].Forward))
	}
	return work
}

// AssignmentPrice returns the work of finding and trying one stored edge between two bound nodes.
func AssignmentPrice(a price.Arc) float64 {
	work := a.Test * a.Between()
	if len(a.Links) > 1 {
		work++
	}
	if a.Between() > 1 {
		work++
	}
	return work
}
