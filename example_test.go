package gstore_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/gstore-db/gstore"
)

func ExampleOpen() {
	folder, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "friends.gstore")

	// The file is created if it is missing.
	db, err := gstore.Open(path, gstore.Options{})
	check(err)
	check(db.Close())

	// Any number of processes may have it open read-only.
	db, err = gstore.Open(path, gstore.Options{ReadOnly: true})
	check(err)
	defer db.Close()
	_, err = db.Exec(context.Background(), `CREATE (:Person)`)
	fmt.Println(errors.Is(err, gstore.ErrReadOnly))
	// Output: true
}

func ExampleDB_Update() {
	ctx := context.Background()
	db, done := openFriends()
	defer done()

	// Both writes are committed, or neither.
	check(db.Update(ctx, func(tx *gstore.Tx) error {
		dan := gstore.Node{Key: "dan", Labels: []string{"Person"}, Properties: map[string]any{"name": "Dan"}}
		if err := tx.PutNode(dan); err != nil {
			return err
		}
		return tx.PutEdge(gstore.Edge{Source: "dan", Type: "KNOWS", Target: "ann"})
	}))

	check(db.View(ctx, func(tx *gstore.Tx) error {
		for node, err := range tx.Neighbours("ann", gstore.Incoming, "KNOWS") {
			if err != nil {
				return err
			}
			fmt.Println(node.Properties["name"], "knows Ann")
		}
		return nil
	}))
	// Output: Dan knows Ann
}

func ExampleDB_Exec() {
	db, done := openFriends()
	defer done()

	changes, err := db.Exec(context.Background(), `
		UNWIND $names AS name
		MERGE (:Person {name: name})`, gstore.Params{"names": []string{"Ann", "Dan", "Eve"}})
	check(err)
	fmt.Println(changes.NodesCreated, "are new")
	// Output: 2 are new
}

func ExampleDB_Query() {
	db, done := openFriends()
	defer done()

	rows, err := db.Query(context.Background(), `
		MATCH (:Person {name: $who})-[:KNOWS]->(p)
		RETURN p.name, p.born ORDER BY p.born`, gstore.Params{"who": "Ann"})
	check(err)
	defer rows.Close()
	for rows.Next() {
		var name string
		var born int
		check(rows.Scan(&name, &born))
		fmt.Println(name, born)
	}
	check(rows.Err())
	// Output:
	// Bob 1975
	// Cat 1990
}

func ExampleDB_Prepare() {
	ctx := context.Background()
	db, done := openFriends()
	defer done()

	_, err := db.Exec(ctx, `CREATE CONSTRAINT FOR (:Person)-[:KNOWS]->(p:Person) REQUIRE count(p) <= 150`)
	check(err)
	friends, err := db.Prepare(`MATCH (:Person {_key: $who})-[:KNOWS]->(p:Person) RETURN count(p)`)
	check(err)

	for _, who := range []string{"ann", "bob"} {
		// ViaBounded would refuse the query if the constraint did not limit its reads.
		rows, err := friends.Query(ctx, gstore.Params{"who": who}, gstore.ViaBounded)
		check(err)
		for rows.Next() {
			fmt.Println(who, "knows", rows.Values()[0])
		}
		check(rows.Err())
		fmt.Println("read at most", rows.Stats().Bound.Edges, "edges")
	}
	// Output:
	// ann knows 2
	// read at most 150 edges
	// bob knows 1
	// read at most 150 edges
}

func ExampleDB_Import() {
	db, done := openFriends()
	defer done()

	summary, err := db.Import(context.Background(), gstore.ImportOptions{},
		gstore.Source{Name: "cities", Labels: []string{"City"}, Reader: strings.NewReader("id,name\noslo,Oslo\n")},
		gstore.Source{Name: "homes", Type: "LIVES_IN", Reader: strings.NewReader("from,to\nann,oslo\nbob,oslo\n")})
	check(err)
	fmt.Println(summary.Labels, summary.Types)
	// Output: map[City:1] map[LIVES_IN:2]
}

// openFriends returns a temporary database of three people, and a function that removes it.
func openFriends() (db *gstore.DB, done func()) {
	ctx := context.Background()
	folder, err := os.MkdirTemp("", "example")
	check(err)
	db, err = gstore.Open(filepath.Join(folder, "friends.gstore"), gstore.Options{})
	check(err)
	_, err = db.Exec(ctx, `
		CREATE (ann:Person {_key: 'ann', name: 'Ann', born: 1980}),
		       (bob:Person {_key: 'bob', name: 'Bob', born: 1975}),
		       (cat:Person {_key: 'cat', name: 'Cat', born: 1990}),
		       (ann)-[:KNOWS]->(bob), (ann)-[:KNOWS]->(cat), (bob)-[:KNOWS]->(cat)`)
	check(err)
	return db, func() { check(errors.Join(db.Check(ctx), db.Close(), os.RemoveAll(folder))) }
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
