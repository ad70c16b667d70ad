package main

// TestDocs runs README.md and every page of docs/ from top to bottom, each in an empty folder
// of its own. The words after a block's opening fence say what is done with it:
//
//	console         Each line that starts with "$ " is a command for sh, and goes on after a
//	                backslash or an open quote. The lines below it are all that it must print, to
//	                either stream. It must succeed, unless one of them starts with "gstore: ".
//	sh              Commands with no "$ ". They must succeed, and may print anything.
//	cypher db=F     Statements for "gstore query F", which must succeed.
//	go              A whole program, which is compiled and must succeed.
//	go db=F         Statements of main, with ctx, db (F, opened) and err in scope. Common packages are imported.
//	output          All that the cypher or go block before it must print.
//	ANY file=NAME   Written to NAME, for the commands below it.
//	ANY skip        Not run: it is too slow, or needs a person or another program.
//	text, json...   Only shown. A block with no language at all is an error.
//
// In output, "..." stands for any text within a line, or by itself for any lines. Times such as
// "0.12 ms" match any time, and the amount of space between words does not count. A console
// block that is marked "figures=vary" lets every number differ. A command that starts with "go "
// runs in the checkout. Under -short, whatever needs the Go toolchain is passed over.

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const checkout = "../.."

// testedElsewhere are the pages that come with tests of their own.
var testedElsewhere = []string{"language.md"}

func TestDocs(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the commands of the docs need sh")
	}
	pages, err := filepath.Glob(checkout + "/docs/*.md")
	require.NoError(t, err)
	for _, path := range append(pages, checkout+"/README.md") {
		if slices.Contains(testedElsewhere, filepath.Base(path)) {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			p, blocks := page{t, t.TempDir()}, readBlocks(t, path)
			for i, b := range blocks {
				output, ran := p.run(b)
				if ran && i+1 < len(blocks) && blocks[i+1].language == "output" {
					blocks[i+1].expect(t, blocks[i+1].text, output)
				}
			}
			databases, err := filepath.Glob(filepath.Join(p.folder, "*.gstore"))
			require.NoError(t, err)
			for _, db := range databases {
				p.succeed(path, exec.Command("gstore", "check", db))
			}
		})
	}
}

// block is a fenced block of a page.
type block struct {
	place, language, text string
	marks                 map[string]string
}

func readBlocks(t *testing.T, path string) (blocks []block) {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	var open *block
	var indent string
	for i, line := range strings.Split(strings.ReplaceAll(string(text), "\r\n", "\n"), "\n") {
		before, info, isFence := strings.Cut(line, "```")
		switch isFence = isFence && strings.TrimSpace(before) == ""; {
		case isFence && open == nil:
			open, indent = &block{place: fmt.Sprint(filepath.Base(path), ":", i+1), marks: map[string]string{}}, before
			words := strings.Fields(info)
			require.NotEmpty(t, words, "%s: name the block's language; see the top of docs_test.go", open.place)
			open.language = words[0]
			for _, word := range words[1:] {
				name, value, _ := strings.Cut(word, "=")
				open.marks[name] = value
			}
		case isFence:
			blocks, open = append(blocks, *open), nil
		case open != nil:
			open.text += strings.TrimPrefix(line, indent) + "\n"
		}
	}
	require.Nil(t, open, "a block is not closed")
	return blocks
}

var (
	aTime   = regexp.MustCompile(`\b\d[\d.]* m?s\b|"elapsed_ms":[\d.e-]+`)
	aNumber = regexp.MustCompile(`\d([\d,.]*\d)?`)
	aRule   = regexp.MustCompile(`---+`)
)

func (b block) normalise(text string) (normal string) {
	text = aRule.ReplaceAllString(aTime.ReplaceAllString(text, "TIME"), "---")
	if b.marks["figures"] == "vary" {
		text = aNumber.ReplaceAllString(text, "N")
	}
	for line := range strings.Lines(strings.TrimSpace(text)) {
		normal += strings.Join(strings.Fields(line), " ") + "\n"
	}
	return normal
}

func (b block) matches(want, got string) bool {
	pattern := "^"
	for line := range strings.Lines(b.normalise(want)) {
		if line == "...\n" {
			pattern += `(?:.*\n)*`
		} else {
			pattern += strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, ".*")
		}
	}
	return regexp.MustCompile(pattern + "$").MatchString(b.normalise(got))
}

func (b block) expect(t *testing.T, want, got string) {
	assert.True(t, b.matches(want, got), "%s: the page shows\n%s\nbut the output is\n%s", b.place, want, got)
}

func TestDocsNoticeOtherOutput(t *testing.T) {
	var b block
	assert.True(t, b.matches("a  b\n...\n1 row in 0.10 ms, ...\n", "a b\nc\nd\n1 row in 2.00 s, via graph\n"))
	assert.False(t, b.matches("1 row\n", "2 row\n"))
	assert.False(t, b.matches("a\n", "a\nb\n"))
	assert.False(t, b.matches("a ...\n", "a b\nc\n"))
	assert.False(t, b.matches("", "a\n"))
}

// page runs the blocks of one page.
type page struct {
	t      *testing.T
	folder string
}

func (p page) run(b block) (output string, ran bool) {
	_, skip := b.marks["skip"]
	switch {
	case skip:
	case b.marks["file"] != "":
		require.NoError(p.t, os.WriteFile(filepath.Join(p.folder, b.marks["file"]), []byte(b.text), 0o600))
	case b.language == "console" || b.language == "sh":
		p.runCommands(b)
	case b.language == "cypher":
		require.NotEmpty(p.t, b.marks["db"], "%s: mark the block with db=, file= or skip", b.place)
		return p.succeed(b.place, exec.Command("gstore", "query", b.marks["db"], b.text)), true
	case b.language == "go" && testing.Short():
		p.t.Skip("the rest of the page needs the Go toolchain")
	case b.language == "go":
		return p.succeed(b.place, exec.Command(p.compile(b))), true
	}
	return "", false
}

func (p page) succeed(place string, command *exec.Cmd) string {
	if command.Dir == "" {
		command.Dir = p.folder
	}
	output, err := command.CombinedOutput()
	require.NoError(p.t, err, "%s: %s\n%s", place, command, output)
	return string(output)
}

// goesOn matches a command that is not complete: it ends in a backslash, or inside quotes.
var goesOn = regexp.MustCompile(`^(?s:[^'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")*(?s:\\\n|'[^']*|"(?:[^"\\]|\\.)*)$`)

var aComment = regexp.MustCompile(`(?m)(^|\s)# [^\n]*$`)

func (p page) runCommands(b block) {
	var commands, outputs []string
	for line := range strings.Lines(b.text) {
		command, prompted := strings.CutPrefix(line, "$ ")
		switch last := len(commands) - 1; {
		case last >= 0 && goesOn.MatchString(aComment.ReplaceAllString(commands[last], "")):
			commands[last] += line
		case prompted || b.language == "sh":
			commands, outputs = append(commands, command), append(outputs, "")
		default:
			require.NotEmpty(p.t, commands, `%s: a console block starts with "$ "`, b.place)
			outputs[last] += line
		}
	}
	for i, text := range commands {
		command := exec.Command("sh", "-c", text)
		if command.Dir = p.folder; strings.HasPrefix(text, "go ") {
			if testing.Short() {
				continue
			}
			command.Dir, command.Env = checkout, append(os.Environ(), "GOBIN="+p.t.TempDir())
		}
		output, err := command.CombinedOutput()
		fails := strings.Contains("\n"+outputs[i], "\ngstore: ")
		require.Equal(p.t, fails, err != nil, "%s: whether this fails: %s%s", b.place, text, output)
		if b.language == "console" {
			b.expect(p.t, outputs[i], string(output))
		}
	}
}

// compile returns the path of the block's program.
func (p page) compile(b block) string {
	source := b.text
	if !strings.Contains("\n"+source, "\npackage main\n") {
		require.NotEmpty(p.t, b.marks["db"], "%s: give a whole program, or mark the block with db= or skip", b.place)
		source = fmt.Sprintf(programFrame, b.marks["db"], source)
	}
	path := filepath.Join(p.t.TempDir(), "snippet")
	require.NoError(p.t, os.WriteFile(path+".go", []byte(source), 0o600))
	build := exec.Command("go", "build", "-ldflags=-s -w", "-o", path+".exe", path+".go")
	build.Dir = checkout
	p.succeed(b.place, build)
	return path + ".exe"
}

const programFrame = `package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	"github.com/gstore-db/gstore"
)

var _ = []any{errors.Is, fmt.Print, os.Open, strings.NewReader, time.Second}

func main() {
	ctx := context.Background()
	_ = ctx
	db, err := gstore.Open(%q, gstore.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()
	{
		%s
	}
}
`
