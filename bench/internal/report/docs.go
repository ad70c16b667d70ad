package report

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const beginMarker, endMarker = "<!-- bench:begin -->", "<!-- bench:end -->"

// WriteDocs writes performance.svg in dir, and replaces what stands between the markers
// in performance.md, which it creates if need be.
func (r *Results) WriteDocs(dir string) error {
	path := filepath.Join(dir, "performance.md")
	page, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		page, err = []byte("# Performance\n\n"+beginMarker+"\n"+endMarker+"\n"), nil
	}
	if err != nil {
		return err
	}
	before, rest, begins := strings.Cut(string(page), beginMarker)
	_, after, ends := strings.Cut(rest, endMarker)
	if !begins || !ends {
		return fmt.Errorf("%s has no place for the tables: add the line %s, and after it %s", path, beginMarker, endMarker)
	}
	if err := os.WriteFile(filepath.Join(dir, "performance.svg"), []byte(r.Chart()), 0o644); err != nil {
		return err
	}
	const chart = "\n![The ratios of the first table, as bars](performance.svg)\n\n"
	return os.WriteFile(path, []byte(before+beginMarker+chart+r.Markdown()+endMarker+after), 0o644)
}
