package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/gstore-db/gstore/bench/internal/measure"
)

// Results holds the latest measurement of each contender on each work.
type Results struct {
	// Machine and Versions are those of the latest run.
	Machine, Versions string
	// Graphs is the number of edges of the generated graphs, as text.
	Graphs  string
	Entries []*Entry
}

// Entry is work, and its measurements by contender.
type Entry struct {
	measure.Workload
	Measurements map[string]*measure.Measurement
}

// Load reads the results of earlier runs, if there are any, and keeps those that still
// describe one of the cases. There is then an entry for each case, in the same order.
func Load(path string, cases []*measure.Case) (*Results, error) {
	var earlier, results Results
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &earlier)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w; delete it to start afresh", path, err)
	}
	for _, c := range cases {
		entry := &Entry{Workload: c.Workload, Measurements: map[string]*measure.Measurement{}}
		if i := slices.IndexFunc(earlier.Entries, func(e *Entry) bool { return e.ID == c.ID && e.Definition == c.Definition }); i >= 0 {
			entry.Measurements = earlier.Entries[i].Measurements
		}
		results.Entries = append(results.Entries, entry)
	}
	return &results, nil
}

// Save replaces the file in one step.
func (r *Results) Save(path string) error {
	text, err := json.MarshalIndent(r, "", " ")
	if err != nil {
		return err
	}
	if err := os.WriteFile(path+".part", text, 0o644); err != nil {
		return err
	}
	return os.Rename(path+".part", path)
}
