// Permissions checks who may read a document, at a cost that is known beforehand and that
// holds however many users and documents there are.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/gstore-db/gstore"
)

const setup = `
CREATE CONSTRAINT teams_of_user FOR (:User)-[:MEMBER_OF]->(t:Team) REQUIRE count(t) <= 20;
CREATE CONSTRAINT one_folder FOR (:Document)-[:IN]->(f:Folder) REQUIRE count(f) <= 1;

CREATE (:User {_key: 'ann'})-[:MEMBER_OF]->(:Team {_key: 'finance'})-[:CAN_READ]->(f:Folder {_key: 'accounts'}),
       (:Document {_key: 'budget'})-[:IN]->(f),
       (:User {_key: 'bob'})-[:MEMBER_OF]->(:Team {_key: 'design'})`

const mayRead = `
MATCH (:User {_key: $user})-[:MEMBER_OF]->(:Team)-[:CAN_READ]->(:Folder)<-[:IN]-(:Document {_key: $document})
RETURN count(*) > 0`

// grow puts 20,000 more users into Ann's team, and as many documents into its folder.
const grow = `
MATCH (t:Team {_key: 'finance'}), (f:Folder {_key: 'accounts'})
UNWIND range(1, 20000) AS i
CREATE (:User)-[:MEMBER_OF]->(t), (:Document)-[:IN]->(f)`

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	folder, err := os.MkdirTemp("", "permissions")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	// With these defaults no statement runs unless it is sure to read at most 100 nodes and edges.
	db, err := gstore.Open(filepath.Join(folder, "access.gstore"), gstore.Options{
		Defaults: []gstore.QueryOption{gstore.ViaBounded, gstore.MaxReads(100)},
	})
	if err != nil {
		return err
	}
	defer db.Close()
	check, err := db.Prepare(mayRead)
	if err != nil {
		return err
	}

	for _, script := range []string{setup, grow} {
		changes, err := db.Exec(ctx, script, gstore.ViaAuto, gstore.MaxReads(0))
		if err != nil {
			return err
		}
		fmt.Printf("added %d nodes\n", changes.NodesCreated)
		for _, user := range []string{"ann", "bob"} {
			if err := ask(ctx, check, user, "budget"); err != nil {
				return err
			}
		}
	}

	// Nothing limits the members of a team, so this does not start.
	_, err = db.Exec(ctx, `MATCH (u:User)-[:MEMBER_OF]->(:Team {_key: 'finance'}) RETURN u`)
	fmt.Println("listing a team is refused:", errors.Is(err, gstore.ErrRefused))

	// The bound stays true, because a write that would break it fails.
	_, err = db.Exec(ctx, `MATCH (u:User {_key: 'bob'}) UNWIND range(1, 20) AS i CREATE (u)-[:MEMBER_OF]->(:Team)`, gstore.ViaAuto)
	fmt.Println("a 21st team breaks a constraint:", errors.Is(err, gstore.ErrConstraint))
	return db.Check(ctx)
}

func ask(ctx context.Context, check *gstore.Stmt, user, document string) error {
	rows, err := check.Query(ctx, gstore.Params{"user": user, "document": document})
	if err != nil {
		return err
	}
	defer rows.Close()
	var allowed bool
	for rows.Next() {
		if err := rows.Scan(&allowed); err != nil {
			return err
		}
	}
	stats := rows.Stats()
	fmt.Printf("  %s may read %s: %t (read %d nodes and edges, of at most %d)\n",
		user, document, allowed, stats.Reads.Nodes+stats.Reads.Edges, stats.Bound.Nodes+stats.Bound.Edges)
	return rows.Err()
}
