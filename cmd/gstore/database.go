package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/gstore-db/gstore"
)

// reading runs work on a database that it shares with other readers.
func reading(path string, work func(*gstore.DB) error) error { return withDatabase(path, false, work) }

// writing runs work on a database that it has to itself.
func writing(path string, work func(*gstore.DB) error) error { return withDatabase(path, true, work) }

func withDatabase(path string, writable bool, work func(*gstore.DB) error) error {
	db, err := openDatabase(path, writable)
	if err != nil {
		return err
	}
	err = work(db)
	return cmp.Or(err, db.Close())
}

// openDatabase opens a file that exists.
func openDatabase(path string, writable bool) (*gstore.DB, error) {
	db, err := gstore.Open(path, gstore.Options{ReadOnly: !writable, MustExist: true})
	if errors.Is(err, gstore.ErrNotFound) {
		err = fmt.Errorf("%w; check the path, or make a database with 'gstore init' or 'gstore import'", err)
	}
	return db, err
}
