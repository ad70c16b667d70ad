package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/gstore-db/gstore/bench/internal/measure"
)

// Markdown returns the tables. It leaves out what has not been measured.
func (r *Results) Markdown() string {
	return fmt.Sprintf("Measured on %s, with %s. Generated graphs have about %s edges.\n\n", r.Machine, r.Versions, r.Graphs) +
		r.comparison(measure.Everyday) + r.everydayWork() + r.comparison(measure.Properties) + r.comparison("") + r.growth() + r.builds()
}

func (r *Results) comparison(which measure.Table) string {
	columns := []string{"kuzu", "duckdb", "sqlite"}
	t := newTable("Work", "gstore:", "Kùzu:", "DuckDB:", "SQLite:", "Other:", "Target", "Ratio:", "Met")
	note := "A ratio is the figure of the target's best peer over gstore's, so more is better. A time after > was cut off."
	anyMixed := false
	for _, v := range r.verdicts() {
		if len(v.measurements) == 0 && v.ratio == 0 || v.table != which {
			continue
		}
		cells := []string{v.title, v.figure(v.Subject)}
		var others []string
		for _, name := range columns {
			if cells = append(cells, ""); slices.Contains(v.Against, name) || slices.Contains(v.alsoShown, name) {
				cells[len(cells)-1] = v.figure(name)
			}
		}
		for _, name := range v.Against {
			if !slices.Contains(columns, name) && v.figure(name) != "" {
				others = append(others, v.figure(name))
			}
		}
		ratio := v.ratioText()
		if v.mixed && ratio != "" {
			ratio, anyMixed = ratio+" †", true
		}
		t.add(append(cells, strings.Join(others, ", "), v.target(), ratio, v.outcome())...)
	}
	if anyMixed {
		note += " † marks figures from different runs."
	}
	for _, entry := range r.Entries {
		if m := entry.Measurements["gstore"]; m != nil && m.ViewShare > 0 && entry.Edges == 0 && entry.Table == which {
			note += fmt.Sprintf(" The views hold %s%% as many entries as the graph has nodes and edges.", number(100*m.ViewShare))
			break
		}
	}
	return t.section(cmp.Or(string(which), "Side by side"), note)
}

// everydayWork compares the work of each everyday query on the smallest graph and the largest.
func (r *Results) everydayWork() string {
	t, small := newTable("Query", "Edges:", "Work:", "Edges:", "Work:", "Ratio:"), map[string]*Entry{}
	for _, entry := range r.Entries {
		m := entry.Measurements["gstore"]
		if m == nil || entry.Edges == 0 || entry.Table != measure.Everyday {
			continue
		}
		if first := small[entry.Title]; first == nil {
			small[entry.Title] = entry
		} else {
			before := first.Measurements["gstore"].Work
			t.add(entry.Title, Count(first.Edges), grouped(before), Count(entry.Edges), grouped(m.Work), number(float64(m.Work)/float64(before))+"×")
		}
	}
	return t.section("Their work as the graph grows", "The feed and the permission are the mean of 200 people.")
}

func (r *Results) growth() string {
	t := newTable("Query", "Edges:", "Time:", "Reads:", "Bound:", "Heap:", "Cold start:")
	for _, entry := range r.Entries {
		if m := entry.Measurements["gstore"]; m != nil && entry.Edges > 0 && entry.Table == "" && !m.Capped {
			var cold, bound string
			if m.Bound != nil {
				bound = grouped(m.Bound.Nodes + m.Bound.Edges)
			}
			if m.Cold > 0 {
				cold = Duration(m.Cold)
			}
			t.add(entry.Title, Count(entry.Edges), Duration(m.Median), grouped(m.Reads.Nodes+m.Reads.Edges+m.Reads.View), bound, size(float64(m.Allocated)), cold)
		}
	}
	return t.section("Growth", "Reads are nodes, edges and view entries. Heap is all that one run allocates, which bounds its peak. "+
		"A cold start opens the file read-only, with none of its pages in the cache, and then plans and runs the query once.")
}

// builds shows the databases of the study of growth, and scales the largest of each shape.
func (r *Results) builds() string {
	const estimated = 1_000_000_000
	shapes := map[string][]*Entry{}
	for _, entry := range r.Entries {
		if m := entry.Measurements["gstore"]; m != nil && m.Import > 0 {
			shape, _, _ := strings.Cut(entry.Title, ":")
			if !slices.ContainsFunc(shapes[shape], func(e *Entry) bool { return e.Edges == entry.Edges }) {
				shapes[shape] = append(shapes[shape], entry)
			}
		}
	}
	t := newTable("Graph", "Edges:", "File:", "Generating and importing:", "Indexes and views:")
	for _, shape := range slices.Sorted(maps.Keys(shapes)) {
		add := func(entry *Entry, edges int64, remark string) {
			m, scale := entry.Measurements["gstore"], float64(edges)/float64(entry.Edges)
			t.add(shape+remark, Count(edges), size(scale*float64(m.Bytes)),
				Duration(time.Duration(scale*float64(m.Import))), Duration(time.Duration(scale*float64(m.Derivation))))
		}
		for _, entry := range shapes[shape] {
			add(entry, entry.Edges, "")
		}
		add(shapes[shape][len(shapes[shape])-1], estimated, ", **estimate**")
	}
	return t.section("Building", "An estimate was not measured: it is the line above it, scaled in proportion to the edges. "+
		"Expect a longer time once the work outgrows memory.")
}
