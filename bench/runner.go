package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"maps"
	"runtime/pprof"
	"slices"
	"strings"
	"time"

	"github.com/gstore-db/gstore/bench/internal/measure"
	"github.com/gstore-db/gstore/bench/internal/report"
)

type runner struct {
	*options
	timer measure.Timer
	out   io.Writer
	began time.Time
}

type measurements = map[string]*measure.Measurement

func (r runner) measures() bool { return !r.list && !r.prepare && !r.plans }

// runCase replaces the measurements of the chosen systems, and checks them against all that are kept.
func (r runner) runCase(ctx context.Context, c *measure.Case, kept measurements) (failures error) {
	if r.list {
		fmt.Fprintf(r.out, "%-26s %s\n", c.ID, c.Title)
		return nil
	}
	for _, contender := range c.Contenders {
		if !slices.Contains(r.systems, contender.System) {
			continue
		}
		m, err := r.runContender(ctx, c, contender)
		switch {
		case ctx.Err() != nil:
			return failures
		case err != nil:
			delete(kept, contender.Name)
			err = fmt.Errorf("%s, %s: %w", c.ID, contender.Name, err)
			log.Print(err)
			failures = errors.Join(failures, err)
		case m != nil:
			m.Run, kept[contender.Name] = r.began, m
			log.Printf("%-24s %-8s %s", c.ID, contender.Name, summary(m))
		}
	}
	return errors.Join(failures, agree(c, kept))
}

func agree(c *measure.Case, kept measurements) error {
	answers := maps.Clone(kept)
	answers["the publication"] = &measure.Measurement{Answer: c.Published}
	if err := measure.Agree(answers); err != nil {
		return fmt.Errorf("%s: %w", c.ID, err)
	}
	return nil
}

// agreeAll keeps a mismatch that an earlier run stored out of the docs.
func agreeAll(cases []*measure.Case, results *report.Results) (err error) {
	for i, c := range cases {
		err = errors.Join(err, agree(c, results.Entries[i].Measurements))
	}
	return err
}

func (r runner) runContender(ctx context.Context, c *measure.Case, contender measure.Contender) (m *measure.Measurement, err error) {
	session, err := contender.Open(ctx)
	if err != nil {
		return nil, err
	}
	switch {
	case r.measures():
		pprof.Do(ctx, pprof.Labels("row", c.ID, "system", contender.Name), func(ctx context.Context) { m, err = r.timer.Measure(ctx, c, session) })
	case r.plans:
		for _, form := range session.Formulations {
			if form.Explain != nil && err == nil {
				var plan string
				plan, err = form.Explain(ctx)
				fmt.Fprintf(r.out, "== %s, %s, %s\n%s\n", c.ID, contender.Name, form.Name, plan)
			}
		}
	}
	return m, errors.Join(err, session.Close())
}

func summary(m *measure.Measurement) string {
	format := func(d time.Duration, capped bool) string {
		if capped {
			return "> " + report.Duration(d)
		}
		return report.Duration(d)
	}
	var notes []string
	for _, trial := range m.Trials {
		if trial.Form != m.Form {
			notes = append(notes, trial.Form+" "+format(trial.Time, trial.Capped))
		}
	}
	if m.Via != "" {
		notes = append(notes, fmt.Sprintf("via %s, reads %+v", m.Via, m.Reads))
	}
	return fmt.Sprintf("%9s  %s", format(m.Median, m.Capped), strings.Join(append([]string{m.Form}, notes...), "; "))
}
