package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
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
	case len(args) > 1 || len(args) == 1 && args[0] != "-":
		return io.NopCloser(strings.NewReader(strings.Join(args, "\n;"))), nil
	case in.file == "" || in.file == "-":
		return io.NopCloser(asUTF8(in.cmd.InOrStdin())), nil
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

func asUTF8(r io.Reader) io.Reader { return transform.NewReader(r, unicode.BOMOverride(transform.Nop)) }
