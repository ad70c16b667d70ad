package main

import (
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const modulePath = "github.com/gstore-db/gstore"

// TestInstallOutsideTheCheckout publishes the working tree as a git repository on disk, and
// fetches it as a user would. It builds with the user's own module cache and flags, as the
// build cache knows a dependency by its folder. Nothing comes from the network.
func TestInstallOutsideTheCheckout(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil || testing.Short() {
		t.Skip("it needs git, and compiles the module again")
	}
	t.Parallel()
	repository, fetched, bin, app := t.TempDir(), t.TempDir(), t.TempDir(), t.TempDir()
	env := os.Environ()
	run := func(folder string, args ...string) string {
		command := exec.CommandContext(t.Context(), args[0], args[1:]...)
		command.Dir, command.Env = folder, env
		output, err := command.CombinedOutput()
		require.NoError(t, err, "%s\n%s", command, output)
		return strings.TrimSpace(string(output))
	}
	fileURL := func(path string) string { return "file:///" + strings.TrimPrefix(filepath.ToSlash(path), "/") }
	modules := run(".", "go", "env", "GOMODCACHE")
	// A version for each checkout lets the build cache serve the next run, and keeps checkouts apart.
	version := fmt.Sprintf("v0.0.0-checkout%08x", crc32.ChecksumIEEE([]byte(run(".", "go", "env", "GOMOD"))))
	forgetVersion(t, modules, version)
	t.Cleanup(func() { forgetVersion(t, modules, version) })

	env = append(env, "GOSUMDB=off", "GOWORK=off", "GOBIN="+bin, "CGO_ENABLED=0",
		"GODEBUG=goindex=0", // or go would remember the files that this version had in an earlier run
		"GOFLAGS=-modcacherw "+run(".", "go", "env", "GOFLAGS"),
		"GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url."+fileURL(repository)+".insteadOf", "GIT_CONFIG_VALUE_0=https://"+modulePath)
	copySources(t, repository)
	run(repository, "git", "init", "-q")
	run(repository, "git", "add", "-f", ".")
	run(repository, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-qm", "Release")
	run(repository, "git", "tag", version)

	// The clone goes into a cache of its own, which then serves as a proxy.
	env = append(env, "GOMODCACHE="+fetched, "GOPROXY=direct")
	run(app, "go", "mod", "download", modulePath+"@"+version)
	env = append(env, "GOMODCACHE="+modules, "GONOPROXY=none",
		"GOPROXY="+fileURL(fetched)+"/cache/download,"+fileURL(modules)+"/cache/download")

	run(app, "go", "install", "-ldflags=-s -w", modulePath+"/cmd/gstore@"+version)
	installed := filepath.Join(bin, "gstore")
	assert.Contains(t, run(app, installed, "--version"), version)

	blocks := readBlocks(t, checkout+"/README.md")
	program := slices.IndexFunc(blocks, func(b block) bool { return b.language == "go" })
	require.NoError(t, os.WriteFile(filepath.Join(app, "main.go"), []byte(blocks[program].text), 0o600))
	run(app, "go", "mod", "init", "example.invalid/app")
	run(app, "go", "get", modulePath+"@"+version)
	blocks[program].expect(t, blocks[program+1].text, run(app, "go", "run", "."))
	dependencies := run(app, "go", "list", "-deps")
	assert.NotContains(t, dependencies, "cobra", "the library needs nothing of the command line")
	assert.NotContains(t, dependencies, "parquet-go", "nor of Parquet")
	assert.Equal(t, "ok", run(app, installed, "check", "friends.gstore"))
}

// forgetVersion takes one version of this module out of a module cache.
func forgetVersion(t *testing.T, modules, version string) {
	source := filepath.Join(modules, filepath.FromSlash(modulePath)+"@"+version)
	downloads := filepath.Join(modules, "cache", "download", filepath.FromSlash(modulePath), "@v")
	// The list of versions is only an index, which the next download writes again.
	paths := []string{source, filepath.Join(downloads, "list")}
	for _, extension := range []string{".info", ".lock", ".mod", ".zip", ".ziphash"} {
		paths = append(paths, filepath.Join(downloads, version+extension))
	}
	for _, path := range paths {
		require.NoError(t, os.RemoveAll(path))
	}
	for _, folder := range []string{filepath.Dir(source), downloads, filepath.Dir(downloads), filepath.Dir(filepath.Dir(downloads))} {
		_ = os.Remove(folder) // it stays if it holds anything else
	}
}

// copySources copies the module, without what only its tests and benchmarks read.
func copySources(t *testing.T, to string) {
	tree := os.DirFS(checkout)
	require.NoError(t, fs.WalkDir(tree, ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", "bench", "testdata"}, entry.Name()):
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(to, path), 0o700)
		case !slices.Contains([]string{".go", ".mod", ".sum"}, filepath.Ext(path)) || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		content, err := fs.ReadFile(tree, path)
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(to, path), content, 0o600)
	}))
}
