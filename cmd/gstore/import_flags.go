package main

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/safetext"
)

type importFlags struct {
	plain                  gstore.ImportOptions // what the flags set directly
	nodes, edges           []string
	columnTypes            []string
	delimiter              string
	arrayDelimiter         string
	decimalMark, dateOrder *string
	skipBadRows            bool
	badRowsFile            string
}

func addImportFlags(cmd *cobra.Command) *importFlags {
	f, set := &importFlags{}, cmd.Flags()
	o := &f.plain
	set.SortFlags = false
	set.StringArrayVar(&f.nodes, "nodes", nil, "a file of nodes, as `[LABEL[:LABEL]=]FILE`; more files after commas share its header")
	set.StringArrayVar(&f.edges, "edges", nil, "a file of edges, as `[TYPE=]FILE`; more files after commas share its header")
	set.BoolVar(&o.DryRun, "dry-run", false, "show the formats, columns and types that are found, and store nothing")
	set.BoolVar(&f.skipBadRows, "skip-bad-rows", false, "go on after a bad row, and write it to DB.rejected.txt")
	set.StringVar(&f.badRowsFile, "bad-rows-file", "", "skip bad rows, and write them to this new `FILE`")

	set.StringVar(&o.KeyColumn, "key-column", "", "the `COLUMN` of the nodes' keys")
	set.StringVar(&o.LabelColumn, "label-column", "", "the `COLUMN` of the nodes' labels")
	set.StringVar(&o.SourceColumn, "source-column", "", "the `COLUMN` of the edges' sources")
	set.StringVar(&o.TargetColumn, "target-column", "", "the `COLUMN` of the edges' targets")
	set.StringVar(&o.TypeColumn, "type-column", "", "the `COLUMN` of the edges' types")
	set.StringArrayVar(&o.IgnoreColumns, "ignore-column", nil, "a `COLUMN` to leave out")
	set.StringArrayVar(&f.columnTypes, "column-type", nil, "a column's type, as `COLUMN=TYPE`: string, int, float, boolean, date, datetime, json or TYPE[]")
	set.BoolVar(&o.NoHeader, "no-header", false, "the first row is data, in the columns column1, column2 and so on")

	set.StringVar(&o.Encoding, "encoding", "", "the `NAME` of the files' encoding, such as windows-1251")
	set.StringVar(&f.delimiter, "delimiter", "", "the `CHARACTER` between cells, or tab or space")
	set.StringVar(&f.arrayDelimiter, "array-delimiter", ";", "the `CHARACTER` between labels, and between the items of a list")
	f.decimalMark = choiceFlag(cmd, "decimal-mark", "the sign before a number's fraction", "auto", "point", "comma")
	f.dateOrder = choiceFlag(cmd, "date-order", "the order in a date such as 03/04/2020", "auto", "dmy", "mdy")
	set.StringArrayVar(&o.Nulls, "null", nil, "a `TEXT` that stands for an absent value, such as n/a")
	addLoadFlags(cmd, o)
	return f
}

// addLoadFlags adds the flags of any command that imports.
func addLoadFlags(cmd *cobra.Command, o *gstore.ImportOptions) {
	o.Memory = 1 << 30
	cmd.Flags().Var(&quantityValue{&o.Memory, "1GiB", 1 << 10}, "memory", "the heap for the import, as a `SIZE` such as 256MiB")
	cmd.Flags().StringVar(&o.TempDir, "temp-dir", "", "the `FOLDER` for temporary files (default the database's)")
}

var delimitersByName = map[string]string{"tab": "\t", `\t`: "\t", "space": " ", "comma": ",", "semicolon": ";", "pipe": "|"}

func delimiterNamed(name string) string {
	if character, ok := delimitersByName[strings.ToLower(name)]; ok {
		return character
	}
	return name
}

func (f *importFlags) options() (gstore.ImportOptions, error) {
	o := f.plain
	o.DecimalMark = map[string]rune{"point": '.', "comma": ','}[*f.decimalMark]
	o.DateOrder = map[string]gstore.DateOrder{"dmy": gstore.DayFirst, "mdy": gstore.MonthFirst}[*f.dateOrder]
	o.ArrayDelimiter, o.ColumnTypes = delimiterNamed(f.arrayDelimiter), map[string]string{}
	switch delimiter := []rune(delimiterNamed(f.delimiter)); {
	case len(delimiter) == 1:
		o.Delimiter = delimiter[0]
	case len(delimiter) > 1:
		return o, usagef("--delimiter takes one character, or tab or space")
	}
	for _, assignment := range f.columnTypes {
		equals := strings.LastIndexByte(assignment, '=')
		if equals <= 0 {
			return o, usagef("--column-type takes COLUMN=TYPE, as in born=date, and not %s", safetext.Excerpt(assignment))
		}
		o.ColumnTypes[assignment[:equals]] = assignment[equals+1:]
	}
	if err := o.Validate(); err != nil {
		return o, usageError{err}
	}
	return o, nil
}

// quantityValue is a flag that takes a number with an optional k, M, G or T, each step times the one before.
type quantityValue struct {
	value *int64
	text  string
	step  float64
}

var amountSyntax = regexp.MustCompile(`^(\d+(?:\.\d+)?(?:e\d+)?) ?(?:([kmgt])i?b?)?$`)

func (a *quantityValue) String() string { return a.text }
func (a *quantityValue) Type() string   { return "N" }

func (a *quantityValue) Set(text string) error {
	parts := amountSyntax.FindStringSubmatch(strings.ToLower(strings.ReplaceAll(text, "_", "")))
	if parts == nil {
		return errors.New("write a number, with k, M or G after it if you like")
	}
	n, err := strconv.ParseFloat(parts[1], 64)
	if parts[2] != "" {
		n *= math.Pow(a.step, float64(1+strings.Index("kmgt", parts[2])))
	}
	if err != nil || n >= 1<<62 {
		return errors.New("it is too large")
	}
	*a.value, a.text = int64(math.Round(n)), text
	return nil
}
