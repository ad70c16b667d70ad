package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

func init() { register(newVersionCommand) }

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version, as --version does",
		Example: "  gstore version",
		Args:    arguments(),
		RunE:    func(cmd *cobra.Command, _ []string) error { return printLines(cmd, "gstore version "+version()) },
	}
}

// version returns what the Go toolchain recorded of the build: a tag, or a date and a commit.
func version() string {
	module := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		module = info.Main.Version
	}
	return fmt.Sprintf("%s, built with %s for %s/%s", module, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
