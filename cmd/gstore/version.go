package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// version returns what the Go toolchain recorded of the build: a tag, or a date and a commit.
func version() string {
	module := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		module = info.Main.Version
	}
	return fmt.Sprintf("%s, built with %s for %s/%s", module, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
