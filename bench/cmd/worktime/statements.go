package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/quotes"
)

// with calls use with a database that is imported from some sources, or is empty.
func (b *bench) with(options gstore.ImportOptions, sources []gstore.Source, use func(*gstore.DB) error) error {
	path := filepath.Join(b.folder, "graph.gstore")
	defer os.Remove(path)
	if len(sources) > 0 {
		if _, err := gstore.Import(b.ctx, path, options, sources...); err != nil {
			return err
		}
	}
	db, err := gstore.Open(path, gstore.Options{NoSync: true})
	if err != nil {
		return err
	}
	err = use(db)
	return errors.Join(err, db.Close())
}

func (b *bench) withData(name string, use func(*gstore.DB) error) error {
	if name == "" {
		return b.with(gstore.ImportOptions{}, nil, use)
	}
	return b.with(gstore.ImportOptions{}, quotes.GraphSources(filepath.Join(b.shared, "data", name)), use)
}

func (b *bench) exec(db *gstore.DB, script string) error {
	_, err := db.Exec(b.ctx, script)
	return err
}

type everydayCase struct {
	Name, Data, Query string
	Setup             []string
}

// everyday runs the cases of each data set on one database, which gathers their indexes.
func (b *bench) everyday() error {
	data, err := os.ReadFile(filepath.Join(b.shared, "cases", "everyday.jsonl"))
	var names []string
	cases := map[string][]everydayCase{}
	for lines := json.NewDecoder(bytes.NewReader(data)); err == nil && lines.More(); {
		var c everydayCase
		if err = lines.Decode(&c); cases[c.Data] == nil || c.Data == "" {
			names = append(names, cmp.Or(c.Data, c.Name))
		}
		cases[cmp.Or(c.Data, c.Name)] = append(cases[cmp.Or(c.Data, c.Name)], c)
	}
	for i := 0; i < len(names) && err == nil; i++ {
		err = b.withData(cases[names[i]][0].Data, func(db *gstore.DB) error {
			for _, c := range cases[names[i]] {
				for _, statement := range c.Setup {
					if err := b.exec(db, statement); err != nil && !errors.Is(err, gstore.ErrExists) {
						return err
					}
				}
				if err := b.measure(db, "everyday", c.Name, c.Query); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return err
}

func (b *bench) socialNetwork() error {
	snb, err := quotes.ReadSNB(filepath.Join(b.shared, "data", "snb"))
	if err != nil {
		return err
	}
	return b.with(snb.Options, snb.Sources, func(db *gstore.DB) error {
		err := b.exec(db, snb.Indexes)
		for i := 0; i < len(snb.Reads) && err == nil; i++ {
			err = b.measure(db, "social network", snb.Reads[i].Name, snb.Reads[i].Text, snb.Reads[i].Params)
		}
		return err
	})
}

func (b *bench) chains() (err error) {
	for i := 0; i < len(quotes.Chains) && err == nil; i++ {
		chain := quotes.Chains[i]
		err = b.withData(chain.Data, func(db *gstore.DB) error {
			var key string
			rows, err := db.Query(b.ctx, chain.Starts+" ORDER BY a._key LIMIT 1")
			for err == nil && rows.Next() {
				err = rows.Scan(&key)
			}
			err = cmp.Or(err, b.exec(db, chain.Tables))
			for _, via := range []gstore.Via{gstore.ViaGraph, gstore.ViaBounded} {
				for _, end := range quotes.ChainEnds {
					if err == nil {
						err = b.measure(db, "chains", fmt.Sprint(chain.Data, " via ", via, end), chain.Match+end, via, gstore.Params{"key": key})
					}
				}
			}
			return err
		})
	}
	return err
}

// awkwardStatements do much with what they have read, or look for what is not there.
var awkwardStatements = [][2]string{
	{"arithmetic on combinations", "MATCH (a:Year), (b:Year), (c:Year) WHERE a.value * b.value = c.value ^ 2 + 1 RETURN count(*)"},
	{"regular expression", "MATCH (d:Document) WHERE d.text =~ '(a|b|ab)*(ba+){2,6}c.*' RETURN count(*)"},
	{"regular expression of each row", "MATCH (y:Year) WHERE 'a' =~ '(?i)[a-z]{1,40}' + y.value RETURN count(*)"},
	{"string building", "RETURN size(reduce(s = '', i IN range(1, 3000) | s + i))"},
	{"upper case", "MATCH (d:Document) RETURN size(toUpper(d.text + 'é'))"},
	{"split and replace", "MATCH (d:Document) RETURN size(split(replace(d.text, 'ab', 'a b'), ' '))"},
	{"comparing long text", "MATCH (a:Document), (b:Document) WHERE a.text < b.text RETURN count(*)"},
	{"sorting", "UNWIND range(1, 50000) AS i WITH i ORDER BY i * 7919 % 10007 RETURN max(i)"},
	{"returning long text", "MATCH (d:Document) RETURN d.text"},
	{"returning a large node", "MATCH (n:Large) RETURN n"},
	{"a property behind a long list", "MATCH (n:Large) UNWIND range(1, 20) AS i RETURN n.z + i"},
	{"keys that are not there", "MATCH (n) WHERE n._key IN $absent RETURN n"},
	{"dates", "UNWIND range(1, 200) AS i RETURN datetime({year: 1800 + i, timezone: 'UTC'}).hour"},
	{"failing conditions", "MATCH (a:Year)-[:NEXT]->(b:Document) WHERE 1 / (a.value - a.value) > 0 RETURN a"},
	{"trails", "MATCH (:Year {value: 1})-[:NEXT*..9]->(b) RETURN count(*)"},
	{"all shortest paths", "MATCH p = allShortestPaths((:Year {value: 1})-[:NEXT*]->(:Year {value: 26})) RETURN count(p)"},
}

func (b *bench) awkward() error {
	return b.withData("", func(db *gstore.DB) error {
		_, err := db.Exec(b.ctx, `
			UNWIND range(1, 40) AS i CREATE (:Year {value: i});
			MATCH (a:Year), (b:Year) WHERE 0 < b.value - a.value <= 3 CREATE (a)-[:NEXT]->(b);
			UNWIND range(1, 10) AS i CREATE (:Document {text: $text + i});
			CREATE (:Large {list: range(1, 50000), z: 1})`, gstore.Params{"text": strings.Repeat("abba ", 3000)})
		absent := make([]string, 2000)
		for i := range absent {
			absent[i] = fmt.Sprint("absent ", i)
		}
		for _, s := range awkwardStatements {
			var params gstore.Params
			if strings.Contains(s[1], "$absent") {
				params = gstore.Params{"absent": absent}
			}
			if err == nil {
				err = b.measure(db, "awkward", s[0], s[1], params)
			}
		}
		return err
	})
}
