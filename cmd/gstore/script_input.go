package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/gstore-db/gstore"
)

// scriptInput is where a command's statements come from: arguments, a file or standard input.
type scriptInput struct {
	cmd  *cobra.Command
	file string
}

// scriptFlag adds -f. The noun says what the file holds.
func scriptFlag(cmd *cobra.Command, noun string) *scriptInput {
	input := &scriptInput{cmd: cmd}
	cmd.Flags().StringVarP(&input.file, "file", "f", "", "read the "+noun+" from `FILE`; - is standard input")
	return input
}

// open returns the statements as UTF-8. args holds those of the command line, if there are any.
func (in *scriptInput) open(args []string) (io.ReadCloser, error) {
	switch {
	case len(args) > 0 && in.file != "":
		return nil, usagef("give either an argument or -f, not both")
	case len(args) == 1 && isFile(args[0]):
		return nil, usagef("%s is a file; to read it, write -f before it", args[0])
	case len(args) > 1 || len(args) == 1 && args[0] != "-":
		return io.NopCloser(strings.NewReader(strings.Join(args, "\n;"))), nil
	case in.file == "" || in.file == "-":
		stdin := in.cmd.InOrStdin()
		if isTerminal(stdin) {
			notef(in.cmd, "reading from the terminal, until Ctrl-D; see '%s --help' for other ways", in.cmd.CommandPath())
		}
		return io.NopCloser(asUTF8(interruptible(in.cmd.Context(), stdin))), nil
	}
	file, err := os.Open(in.file)
	if err != nil {
		return nil, fmt.Errorf("%w; check the path after -f", err)
	}
	return struct {
		io.Reader
		io.Closer
	}{asUTF8(file), file}, nil
}

func isFile(arg string) bool {
	info, err := os.Stat(arg)
	return err == nil && info.Mode().IsRegular()
}

// text returns all that open gives.
func (in *scriptInput) text(args []string) (string, error) {
	script, err := in.open(args)
	if err != nil {
		return "", err
	}
	defer script.Close()
	text, err := io.ReadAll(script)
	return string(text), err
}

// locate adds the name of the file to an error that has a line and a column in it.
func (in *scriptInput) locate(err error) error {
	if in.file != "" && in.file != "-" && errors.As(err, new(*gstore.SyntaxError)) {
		return fmt.Errorf("%s: %w", in.file, err)
	}
	return err
}

// asUTF8 drops a byte-order mark, and decodes UTF-16. It looks no further ahead than that
// takes, so that a program at the other end of a pipe can wait for each answer.
func asUTF8(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	var unmarked transform.Transformer = transform.Nop
	// A failure shows again at the next read.
	if head, _ := buffered.Peek(2); len(head) == 2 && (head[0] == 0) != (head[1] == 0) {
		unmarked = unicode.UTF16(unicode.Endianness(head[1] == 0), unicode.IgnoreBOM).NewDecoder()
	}
	return transform.NewReader(buffered, unicode.BOMOverride(unmarked))
}
