package vf2

import (
	"cmp"
	"context"
	"crypto/sha256"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

//go:embed program/vf2.cpp
var source string

const debianPackage = "libboost-graph-dev"

// Compile returns the path of the program in dir, and builds it unless it is there.
// If Boost's headers are missing and the user is root, it installs Debian's package.
func Compile(ctx context.Context, dir string, logf func(format string, args ...any)) (string, error) {
	program := filepath.Join(dir, fmt.Sprintf("vf2-%.4x", sha256.Sum256([]byte(source))))
	if _, err := os.Stat(program); err == nil {
		return program, nil
	}
	compiler := cmp.Or(os.Getenv("CXX"), "c++")
	if _, err := exec.LookPath(compiler); err != nil {
		return "", fmt.Errorf("VF2 needs a C++ compiler: install one, name it in CXX, or leave vf2 out of -systems: %w", err)
	}
	if run(ctx, "#include <boost/graph/vf2_sub_graph_iso.hpp>\n", compiler, "-x", "c++", "-M", "-") != nil {
		logf("installing %s", debianPackage)
		if err := install(ctx); err != nil {
			return "", fmt.Errorf("the headers of the Boost Graph Library are missing, and could not be installed (%w): "+
				"run `sudo apt-get install %s` or your system's equivalent, or leave vf2 out of -systems", err, debianPackage)
		}
	}
	logf("compiling VF2")
	if err := run(ctx, source, compiler, "-x", "c++", "-std=c++17", "-O3", "-DNDEBUG", "-pthread", "-o", program+".part", "-"); err != nil {
		return "", err
	}
	return program, os.Rename(program+".part", program)
}

func install(ctx context.Context) error {
	if os.Geteuid() != 0 {
		return errors.New("that needs root")
	}
	if err := run(ctx, "", "apt-get", "update"); err != nil {
		return err
	}
	return run(ctx, "", "apt-get", "install", "--yes", "--no-install-recommends", debianPackage)
}

func run(ctx context.Context, input, name string, args ...string) error {
	command := exec.CommandContext(ctx, name, args...)
	command.Stdin = strings.NewReader(input)
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", name, err, output)
	}
	return nil
}
