// Imports loads the import graph of Go's standard library, and searches it by simulation.
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/gstore-db/gstore"
)

var questions = []struct{ title, query string }{
	{"encodings that import an encoding that imports reflect", `
		MATCH SIMULATION (p:Public)-[:IMPORTS]->(q:Public)-[:IMPORTS]->({_key: 'reflect'})
		WHERE p.area = 'encoding' AND q.area = 'encoding'
		RETURN p._key AS path ORDER BY path`},
	{"packages that import at least three of crypto, and are imported by one of net", `
		MATCH DUAL SIMULATION (n:Public)-[:IMPORTS]->(p:Public)-[:IMPORTS >= 3]->(c:Public)
		WHERE n.area = 'net' AND c.area = 'crypto'
		RETURN p._key AS path ORDER BY path`},
	{"packages that ten others import, and that import no public package", `
		MATCH DUAL SIMULATION (p:Public)<-[:IMPORTS >= 10]-(:Public)
		WHERE NOT EXISTS { (p)-[:IMPORTS]->(:Public) }
		RETURN p._key AS path ORDER BY path`},
}

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, out io.Writer) error {
	folder, err := os.MkdirTemp("", "imports")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	db, err := gstore.Open(filepath.Join(folder, "std.gstore"), gstore.Options{})
	if err != nil {
		return err
	}
	defer db.Close()
	packages, err := listPackages(ctx)
	if err != nil {
		return err
	}
	if err := db.Update(ctx, func(tx *gstore.Tx) error { return load(tx, packages) }); err != nil {
		return err
	}
	for _, question := range questions {
		rows, err := db.Query(ctx, question.query)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s:\n ", question.title)
		for rows.Next() {
			fmt.Fprint(out, " ", rows.Values()[0])
		}
		if fmt.Fprintln(out); rows.Err() != nil {
			return rows.Err()
		}
	}
	return db.Check(ctx)
}

type goPackage struct {
	ImportPath string
	Imports    []string
}

func listPackages(ctx context.Context) (packages []goPackage, err error) {
	listing, err := exec.CommandContext(ctx, "go", "list", "-json=ImportPath,Imports", "std").Output()
	for decoder := json.NewDecoder(bytes.NewReader(listing)); err == nil && decoder.More(); {
		var p goPackage
		err = decoder.Decode(&p)
		packages = append(packages, p)
	}
	return packages, err
}

func load(tx *gstore.Tx, packages []goPackage) error {
	for _, p := range packages {
		area, _, _ := strings.Cut(p.ImportPath, "/")
		label := "Public"
		if area == "vendor" || strings.Contains(p.ImportPath, "internal") {
			label = "Internal"
		}
		if err := tx.PutNode(gstore.Node{Key: p.ImportPath, Labels: []string{label}, Properties: map[string]any{"area": area}}); err != nil {
			return err
		}
	}
	for _, p := range packages {
		for _, imported := range p.Imports {
			if imported == "C" { // cgo's, and no package
				continue
			}
			if err := tx.PutEdge(gstore.Edge{Source: p.ImportPath, Type: "IMPORTS", Target: imported}); err != nil {
				return err
			}
		}
	}
	return nil
}
