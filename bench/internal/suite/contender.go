package suite

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/bench/internal/engine"
	"github.com/gstore-db/gstore/bench/internal/measure"
)

// formulation is the text of one statement, or else a procedure of several.
type formulation struct {
	name, text string
	procedure  func(context.Context, engine.Conn) ([]int64, error)
}

func text(name, text string) formulation { return formulation{name: name, text: text} }

// query is work for a database.
type query struct {
	forms []formulation
	// ids are the arguments of a series.
	ids []int64
	// via concerns gstore only.
	via gstore.Via
}

func asWritten(statement string, via gstore.Via) query {
	return query{forms: []formulation{text("as written", statement)}, via: via}
}

func (q query) args(call int) []int64 {
	if q.ids == nil {
		return nil
	}
	return q.ids[call : call+1]
}

// session prepares q, and takes charge of conn.
func (q query) session(conn engine.Conn) (*measure.Session, error) {
	session := &measure.Session{Close: conn.Close}
	own, isGstore := conn.(*engine.GstoreConn)
	if isGstore {
		own.Via = q.via
	}
	for _, f := range q.forms {
		form := measure.Formulation{Name: f.name, Run: func(ctx context.Context, _ int) ([]int64, error) { return f.procedure(ctx, conn) }}
		if f.procedure == nil {
			stmt, err := conn.Prepare(f.text)
			if err != nil {
				return nil, errors.Join(fmt.Errorf("%s: %w", f.text, err), conn.Close())
			}
			form.Run = func(ctx context.Context, call int) ([]int64, error) { return stmt(ctx, q.args(call)...) }
			form.Explain = func(ctx context.Context) (string, error) {
				plan, err := conn.Explain(ctx, f.text, q.args(0)...)
				return f.text + "\n" + plan, err
			}
		}
		session.Formulations = append(session.Formulations, form)
	}
	if isGstore {
		var first time.Duration
		run := session.Formulations[0].Run
		if q.ids == nil {
			session.Formulations[0].Run = func(ctx context.Context, call int) ([]int64, error) {
				defer func(began time.Time) { first = cmp.Or(first, time.Since(began)) }(time.Now())
				return run(ctx, call)
			}
		}
		session.Finish = func(ctx context.Context, m *measure.Measurement) error {
			const mostObserved = 200
			m.First = first
			calls := max(1, min(len(q.ids), mostObserved))
			own.Observe = func(stats gstore.Stats) {
				m.Via, m.Reads, m.Bound, m.Work = stats.Via.String(), stats.Reads, stats.Bound, m.Work+stats.Work
			}
			defer func() { own.Observe, m.Work = nil, m.Work/int64(calls) }()
			// The other figures are those of the first call.
			for call := calls - 1; call >= 0; call-- {
				if _, err := run(ctx, call); err != nil {
					return err
				}
			}
			return nil
		}
	}
	return session, nil
}

// contender returns a system that runs q on g.
func (s *Suite) contender(e engine.Engine, g graph, q query) measure.Contender {
	return measure.Contender{Name: e.Name, System: e.Name, Open: func(ctx context.Context) (*measure.Session, error) {
		conn, err := s.connect(ctx, g, e)
		if err != nil {
			return nil, err
		}
		return q.session(conn)
	}}
}

func (s *Suite) connect(ctx context.Context, g graph, e engine.Engine) (engine.Conn, error) {
	path, err := s.database(ctx, g, e)
	if err != nil {
		return nil, err
	}
	return e.Open(path)
}

func singleCall(name string, run func(ctx context.Context) ([]int64, error)) measure.Formulation {
	return measure.Formulation{Name: name, Run: func(ctx context.Context, _ int) ([]int64, error) { return run(ctx) }}
}
