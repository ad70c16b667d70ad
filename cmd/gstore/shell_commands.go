package main

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/cmd/gstore/internal/render"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

const shellHelp = `A statement ends with ; and may take several lines.

  MATCH (n) RETURN n LIMIT 5;          run a query
  EXPLAIN MATCH (n) RETURN n;          show its plan and its bound
  BEGIN;  COMMIT;  ROLLBACK;           group writes; the prompt shows a *

  :schema                              labels, types, properties, indexes and views
  :param NAME=VALUE                    set $NAME; with no argument, list all
  :format table|csv|json|dot           the form of results
  :via auto|graph|views|bounded        the way to answer
  :stats on|off                        time and reads after each statement
  :max-reads N  :max-work N  :max-quote N  :timeout D
                                       limits for each statement; 0 is none
  :max-memory SIZE  :raw on|off        as the flags of 'gstore query'
  :help  :quit

Tab completes keywords, labels, types and properties. Up, Down and Ctrl-R search the
history. Ctrl-C cancels the statement, and Ctrl-D leaves.`

// shellCommands are the words after a colon. Those after the first three set a flag.
var shellCommands = []string{"help", "quit", "schema", "param", "format", "via", "stats", "max-reads", "max-work", "max-quote", "timeout", "max-memory", "raw"}

var paramAssignment = regexp.MustCompile(`^([^=]*)=>?\s*`)

func isShellCommand(line string) bool {
	line = strings.TrimRight(strings.TrimSpace(line), ";")
	return strings.HasPrefix(line, ":") || slices.Contains([]string{"help", "quit", "exit"}, line)
}

func (s *shell) command(ctx context.Context, line string) error {
	line = strings.TrimPrefix(strings.TrimRight(strings.TrimSpace(line), ";"), ":")
	name, value, _ := strings.Cut(line, " ")
	name, value = strings.ToLower(name), strings.TrimSpace(value)
	if name == "param" || name == "params" {
		// Other shells have taught people to write NAME => VALUE.
		name, value = "param", paramAssignment.ReplaceAllString(value, "$1=")
	}
	flag := s.cmd.Flags().Lookup(name)
	switch {
	case name == "help":
		return printLines(s.cmd, shellHelp)
	case name == "quit" || name == "exit" || name == "q":
		return errQuit
	case name == "schema":
		return s.printSchema(ctx)
	case flag == nil:
		return fmt.Errorf("unknown command %s; type :help for the list", safetext.Excerpt(":"+name))
	case name == "param" && value == "":
		return s.printParams()
	case value == "":
		return printLines(s.cmd, cmp.Or(flag.Value.String(), "0"))
	case flag.Value.Type() != "bool":
		return flag.Value.Set(value)
	}
	if truth, ok := map[string]string{"on": "true", "true": "true", "off": "false", "false": "false"}[value]; ok {
		return flag.Value.Set(truth)
	}
	return fmt.Errorf("write :%s on, or :%[1]s off", name)
}

func (s *shell) printParams() error {
	table := newTable(s.cmd, "parameter", "value")
	for _, name := range slices.Sorted(maps.Keys(s.flags.params)) {
		value, err := schema.ValueOf(s.flags.params[name])
		if err != nil {
			return err
		}
		table.Add("$"+name, value.String())
	}
	return table.Close()
}

// printSchema describes what has been committed.
func (s *shell) printSchema(ctx context.Context) error {
	if err := s.open(false); err != nil {
		return err
	}
	contents, err := s.db.Contents(ctx)
	if err != nil {
		return err
	}
	connections, err := readConnections(ctx, s.cmd, s.db)
	if err != nil {
		return err
	}
	if err = printContents(s.cmd, contents); len(connections) > 0 {
		err = cmp.Or(err, printLines(s.cmd, ""), s.printConnections(connections))
	}
	if len(contents.Indexes) > 0 {
		err = cmp.Or(err, printLines(s.cmd, ""), printIndexes(s.cmd, contents.Indexes))
	}
	if len(contents.Views) > 0 {
		err = cmp.Or(err, printLines(s.cmd, ""), printViews(s.cmd, contents.Views))
	}
	return err
}

func (s *shell) printConnections(connections []gstore.Connection) error {
	node := func(label string) string {
		if label == "" {
			return "()"
		}
		return "(:" + schema.QuoteName(label) + ")"
	}
	table := newTable(s.cmd, "pattern", "edges")
	for _, c := range connections {
		table.Add(node(c.Source)+"-[:"+schema.QuoteName(c.Type)+"]->"+node(c.Target), render.Number(c.Edges))
	}
	return table.Close()
}
