package report

import (
	"cmp"
	"strconv"
	"strings"
	"time"
)

func displayName(contender string) string {
	return cmp.Or(map[string]string{"kuzu": "Kùzu", "duckdb": "DuckDB", "sqlite": "SQLite", "vf2": "VF2"}[contender], contender)
}

// number keeps three significant digits, and groups thousands.
func number(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 2, 64), 64)
	if rounded >= 1000 {
		return grouped(int64(rounded))
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func grouped(n int64) string {
	text := strconv.FormatInt(n, 10)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

func scaled(x float64, units ...string) string {
	for len(units) > 1 && x >= 999.5 {
		x, units = x/1000, units[1:]
	}
	return number(x) + units[0]
}

// Duration writes a time with three significant digits.
func Duration(d time.Duration) string {
	if d >= 10*time.Minute {
		return number(d.Minutes()) + " min"
	}
	return scaled(float64(d), " ns", " µs", " ms", " s")
}

// Count writes 20,000,000 as 20M.
func Count(n int64) string { return scaled(float64(n), "", "k", "M", "G") }

func size(bytes float64) string { return scaled(bytes, " B", " kB", " MB", " GB") }

// table is a Markdown table.
type table struct {
	header string
	rows   []string
}

// newTable aligns to the right the columns whose names end in a colon.
func newTable(columns ...string) *table {
	var names, rules []string
	for _, column := range columns {
		name, right := strings.CutSuffix(column, ":")
		if names, rules = append(names, name), append(rules, "---"); right {
			rules[len(rules)-1] += ":"
		}
	}
	return &table{header: line(names) + line(rules)}
}

func line(cells []string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

func (t *table) add(cells ...string) { t.rows = append(t.rows, line(cells)) }

// section returns the table between a heading and a note, or nothing if it has no rows.
func (t *table) section(heading, note string) string {
	if len(t.rows) == 0 {
		return ""
	}
	return "### " + heading + "\n\n" + t.header + strings.Join(t.rows, "") + "\n" + note + "\n\n"
}
