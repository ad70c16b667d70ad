package main

import (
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
// fetches it as a user would. The dependencies come from the local module cache alone.
func TestInstallOutsideTheCheckout(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil || testing.Short() {
		t.Skip("it needs git, and compiles everything again")
	}
	t.Parallel()
	repository, bin, app := t.TempDir(), t.TempDir(), t.TempDir()
	env := os.Environ()
	run := func(folder string, args ...string) string {
		command := exec.CommandContext(t.Context(), args[0], args[1:]...)
		command.Dir, command.Env = folder, env
		output, err := command.CombinedOutput()
		require.NoError(t, err, "%s\n%s", command, output)
		return strings.TrimSpace(string(output))
	}
	fileURL := func(path string) string { return "file:///" + strings.TrimPrefix(filepath.ToSlash(path), "/") }
	env = append(env,
		"GOPROXY="+fileURL(run(".", "go", "env", "GOMODCACHE"))+"/cache/download", "GONOPROXY="+modulePath, "GOSUMDB=off",
		"GOMODCACHE="+t.TempDir(), "GOBIN="+bin, "GOWORK=off", "CGO_ENABLED=0",
		"GOFLAGS=-modcacherw -trimpath", // so that the build cache serves the next run
		"GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url."+fileURL(repository)+".insteadOf", "GIT_CONFIG_VALUE_0=https://"+modulePath)

	copySources(t, repository)
	run(repository, "git", "init", "-q")
	run(repository, "git", "add", "-f", ".")
	run(repository, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-qm", "Release")
	run(repository, "git", "tag", "v0.0.1")

	run(app, "go", "install", modulePath+"/cmd/gstore@v0.0.1")
	installed := filepath.Join(bin, "gstore")
	assert.Contains(t, run(app, installed, "--version"), "v0.0.1")

	blocks := readBlocks(t, checkout+"/README.md")
	program := slices.IndexFunc(blocks, func(b block) bool { return b.language == "go" })
	require.NoError(t, os.WriteFile(filepath.Join(app, "main.go"), []byte(blocks[program].text), 0o600))
	run(app, "go", "mod", "init", "example.invalid/app")
	run(app, "go", "get", modulePath+"@v0.0.1")
	blocks[program].expect(t, blocks[program+1].text, run(app, "go", "run", "."))
	assert.NotContains(t, run(app, "go", "list", "-deps"), "cobra", "the library needs nothing of the command line")
	assert.Equal(t, "ok", run(app, installed, "check", "friends.gstore"))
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
