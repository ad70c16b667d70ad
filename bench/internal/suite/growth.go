package suite

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/bench/internal/measure"
	"github.com/gstore-db/gstore/bench/internal/pagecache"
)

// growth runs the same queries on ever larger graphs. A title starts with the name of its graph.
func (s *Suite) growth() (cases []*measure.Case) {
	films := func(edges int64) gstoreGraph { return generatedForGstore("plain", gstore.Films, edges) }
	lookup := asWritten(twoHops, gstore.ViaBounded)
	lookup.ids = []int64{1000}
	for _, subject := range []struct {
		id, title string
		graph     func(edges int64) gstoreGraph
		query     query
	}{
		{"award", "Films: the award query, bounded", films, asWritten(awardQuery, gstore.ViaBounded)},
		{"lookup", "Social: two hops from one person, bounded", socialWithViews, lookup},
		{"views", "Social: cyclic simulation, from views", socialWithViews, asWritten(cyclicViewQuery, gstore.ViaViews)},
		{"direct", "Social: cyclic simulation, direct", socialWithViews, asWritten(cyclicViewQuery, gstore.ViaGraph)},
	} {
		for _, edges := range s.Growth {
			g := subject.graph(edges)
			cases = append(cases, &measure.Case{
				Workload: measure.Workload{
					ID: fmt.Sprintf("growth/%d/%s", edges, subject.id), Title: subject.title,
					Definition: g.name + subject.query.forms[0].text, Edges: edges,
				},
				Contenders: []measure.Contender{s.gstoreContender("gstore", g, subject.query, (*gstoreSession).measureGrowth)},
				Cap:        longCap,
			})
		}
	}
	return cases
}

func (o *gstoreSession) measureGrowth(ctx context.Context, m *measure.Measurement) error {
	if b := m.Bound; b != nil && (m.Reads.Nodes > b.Nodes || m.Reads.Edges > b.Edges) {
		return fmt.Errorf("the reads %+v pass the bound %+v", m.Reads, *b)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	if _, err := o.Formulations[0].Run(ctx, 0); err != nil {
		return err
	}
	runtime.ReadMemStats(&after)
	file, err := os.Stat(o.path)
	if err != nil {
		return err
	}
	m.Allocated, m.Bytes = int64(after.TotalAlloc-before.TotalAlloc), file.Size()
	m.Import, m.Derivation = o.built.Import, o.built.Derivation
	if err := o.checkAgainstGraph(ctx, m.Answer); err != nil {
		return err
	}
	// The kernel keeps any page that is still mapped.
	if err := o.Close(); err != nil {
		return err
	}
	if m.Cold, err = o.coldStart(ctx); errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}

func (o *gstoreSession) checkAgainstGraph(ctx context.Context, answer []int64) error {
	o.conn.Via = gstore.ViaGraph
	direct, err := o.conn.Prepare(o.query.forms[0].text)
	if err != nil {
		return err
	}
	expected, err := direct(ctx, o.query.args(0)...)
	if err != nil {
		return err
	}
	return measure.Agree(map[string]*measure.Measurement{o.query.via.String(): {Answer: answer}, "the direct answer": {Answer: expected}})
}

// coldStart returns the median of three.
func (o *gstoreSession) coldStart(ctx context.Context) (time.Duration, error) {
	times := make([]time.Duration, 3)
	for i := range times {
		if err := pagecache.Drop(o.path); err != nil {
			return 0, err
		}
		began := time.Now()
		cold, err := openGstoreSession(o.path, o.query)
		if err != nil {
			return 0, err
		}
		_, err = cold.Formulations[0].Run(ctx, 0)
		times[i] = time.Since(began)
		if err := errors.Join(err, cold.Close()); err != nil {
			return 0, err
		}
	}
	slices.Sort(times)
	return times[1], nil
}
