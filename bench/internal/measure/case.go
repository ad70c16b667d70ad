package measure

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/gstore-db/gstore"
)

// Workload describes what is timed, and what gstore is meant to achieve on it.
type Workload struct {
	ID, Title string
	// Table is where the report shows it.
	Table Table
	// Definition holds all that the answer depends on. When it changes, older results are void.
	Definition string
	// Calls is how many calls, each with its own input, make a series. It is 0 for work of one piece.
	Calls int
	Goals []Goal
	// Edges is the size of the graph, in a study of growth.
	Edges int64
}

// Table is a table of the report. The zero value is the main one.
type Table string

// The other tables: of the queries that should read little, and of those that read properties of much.
const (
	Everyday   Table = "Everyday queries"
	Properties Table = "Reading properties"
)

// Goal compares one system with the best of some others.
type Goal struct {
	Metric  Metric
	Subject string
	Against []string
	// Ratio is the least that the others' figure over the subject's may be, or 0 if there is no target.
	Ratio float64
	// Pool, if set, names a group whose geometric mean is judged in place of its members.
	Pool string
}

// Metric is a figure of a measurement. Less is better.
type Metric string

// The metrics.
const (
	Median  Metric = "median"
	P99     Metric = "99th percentile"
	Slowest Metric = "slowest"
	Bytes   Metric = "file size"
	// FirstRun is the first call after opening the file. A peer's is taken to be its median.
	FirstRun Metric = "first run"
)

// Case is work, with the systems that do it.
type Case struct {
	Workload
	Contenders []Contender
	// Published is the answer, where others have published it.
	Published []int64
	// Cap is the time after which a piece of work is given up.
	Cap time.Duration
}

// Contender is one column of a case.
type Contender struct {
	Name string
	// System is what -systems calls it. Gstore may contend with itself, under two names.
	System string
	// Open builds whatever is missing. It is not timed.
	Open func(ctx context.Context) (*Session, error)
}

// Session is a contender that is ready to run.
type Session struct {
	Formulations []Formulation
	// Finish, if set, runs after the clock has stopped. It may check, and add to the measurement.
	Finish func(ctx context.Context, m *Measurement) error
	Close  func() error
}

// Formulation is one formulation.
type Formulation struct {
	Name    string
	Run     func(ctx context.Context, call int) ([]int64, error)
	Explain func(ctx context.Context) (string, error) // may be nil
}

// Measurement is what one contender did.
type Measurement struct {
	Run                  time.Time // when the command was started
	Form                 string
	Median, P99, Slowest time.Duration
	Samples              int
	Capped               bool `json:",omitempty"`
	// Answer has, for a series, a digest of each block of calls that was reached in time.
	Answer []int64
	Trials []Trial `json:",omitempty"`
	Bytes  int64   `json:",omitempty"`

	// The rest is known for gstore only.

	Via                      string        `json:",omitempty"`
	Reads                    gstore.Reads  `json:",omitzero"`
	Work                     int64         `json:",omitempty"` // the mean of a series
	Bound                    *gstore.Bound `json:",omitempty"`
	Allocated                int64         `json:",omitempty"` // bytes of heap, by one call
	First                    time.Duration `json:",omitempty"`
	Cold, Import, Derivation time.Duration `json:",omitempty"`
	ViewShare                float64       `json:",omitempty"`
}

// Trial is the time that a formulation took for one call.
type Trial struct {
	Form   string
	Time   time.Duration
	Capped bool `json:",omitempty"`
}

// Figure returns a metric, in nanoseconds or bytes.
func (m *Measurement) Figure(metric Metric) float64 {
	switch metric {
	case P99:
		return float64(m.P99)
	case Slowest:
		return float64(m.Slowest)
	case FirstRun:
		return float64(cmp.Or(m.First, m.Median))
	case Bytes:
		return float64(m.Bytes)
	default:
		return float64(m.Median)
	}
}

// Agree fails if any two answers differ, as far as both go.
func Agree(measurements map[string]*Measurement) error {
	var longest string
	var expected []int64
	for _, name := range slices.Sorted(maps.Keys(measurements)) {
		answer := measurements[name].Answer
		if n := min(len(answer), len(expected)); !slices.Equal(answer[:n], expected[:n]) {
			return fmt.Errorf("the answers differ: %s gives %v, but %s gives %v", longest, expected[:n], name, answer[:n])
		}
		if len(answer) > len(expected) {
			longest, expected = name, answer
		}
	}
	return nil
}
