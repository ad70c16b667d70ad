package suite

import (
	"context"

	"github.com/gstore-db/gstore/bench/internal/engine"
	"github.com/gstore-db/gstore/bench/internal/measure"
)

// gstoreSession is gstore at work on a graph that it alone loads.
type gstoreSession struct {
	*measure.Session
	conn  *engine.GstoreConn
	path  string
	query query
	built buildTimes
}

func openGstoreSession(path string, q query) (*gstoreSession, error) {
	conn, err := engine.OpenGstore(path, true)
	if err != nil {
		return nil, err
	}
	conn.KeyPrefix = "p" // as the generator names people
	session, err := q.session(conn)
	return &gstoreSession{Session: session, conn: conn, path: path, query: q}, err
}

// gstoreContender returns gstore running q on g. If more is not nil, it adds to the measurement.
func (s *Suite) gstoreContender(name string, g gstoreGraph, q query, more func(*gstoreSession, context.Context, *measure.Measurement) error) measure.Contender {
	return measure.Contender{Name: name, System: engine.Gstore.Name, Open: func(ctx context.Context) (*measure.Session, error) {
		path, built, err := s.gstoreDatabase(ctx, g)
		if err != nil {
			return nil, err
		}
		own, err := openGstoreSession(path, q)
		if err != nil {
			return nil, err
		}
		own.built = built
		session := *own.Session
		session.Finish = func(ctx context.Context, m *measure.Measurement) error {
			if err := own.Finish(ctx, m); err != nil || more == nil {
				return err
			}
			return more(own, ctx, m)
		}
		return &session, nil
	}}
}

func (o *gstoreSession) measureViews(ctx context.Context, m *measure.Measurement) error {
	contents, err := o.conn.Contents(ctx)
	for _, view := range contents.Views {
		m.ViewShare += view.Share
	}
	return err
}
