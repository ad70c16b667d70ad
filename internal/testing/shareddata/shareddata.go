// Package shareddata finds the public data sets that some tests read. Their
// licences keep them out of the repository, in a folder "shared" beside it.
package shareddata

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the path of a file or folder under that folder. Where it is absent
// the test is skipped, unless CI is "true": then it fails.
func Path(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(checkout(t), "..", "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		if os.Getenv("CI") == "true" {
			t.Fatalf("public test data is missing: %v", err)
		}
		t.Skipf("skipped, as the public test data ../shared/%s is absent", name)
	}
	return path
}

// checkout returns the nearest folder above the test that holds this package.
func checkout(t testing.TB) string {
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "internal", "testing", "shareddata")); err == nil {
			break
		}
		dir = filepath.Dir(dir)
	}
	return dir
}
