package layout

import (
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/packages"
)

const module = "github.com/gstore-db/gstore"

// layers lists the folders from the bottom up. A package may import its own folder and those before it.
var layers = strings.Fields(`
	schema
	internal/saturate internal/safetext internal/spelling internal/jsonvalue internal/spool
	internal/syntax internal/expr internal/lower internal/match
	internal/ingest internal/graphfile internal/generate
	store internal/source index views internal/workload exec
	.
	cmd/gstore internal/experiment docs/examples`)

// forTests lists the folders that only tests and each other may import.
var forTests = strings.Fields(`
	internal/acceptance internal/durability internal/inram internal/layout internal/promise internal/querytest internal/randomized
	internal/reference internal/shareddata internal/tck internal/testdb`)

func load(t *testing.T, mode packages.LoadMode) []*packages.Package {
	t.Helper()
	// Another process reads the sources. Unless this one lists them, go test reuses its result after they change.
	require.NoError(t, filepath.WalkDir("../..", func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == ".git" && entry.IsDir() {
			return fs.SkipDir
		}
		return err
	}))
	all, err := packages.Load(&packages.Config{Mode: packages.NeedName | mode, Context: t.Context()}, module+"/...")
	require.NoError(t, err)
	require.Zero(t, packages.PrintErrors(all))
	return all
}

func within(path, folder string) bool {
	if folder == "." {
		return path == module
	}
	return strings.HasPrefix(path+"/", module+"/"+folder+"/")
}

func position(path string, folders []string) int {
	return slices.IndexFunc(folders, func(folder string) bool { return within(path, folder) })
}

func TestImportsGoOneWay(t *testing.T) {
	for _, p := range load(t, packages.NeedImports) {
		layer := position(p.PkgPath, layers)
		if layer < 0 {
			assert.GreaterOrEqual(t, position(p.PkgPath, forTests), 0, "%s has no place in the layers", p.PkgPath)
			continue
		}
		for path := range p.Imports {
			if strings.HasPrefix(path, module) {
				below := position(path, layers)
				assert.True(t, below >= 0 && below <= layer, "%s imports %s", p.PkgPath, path)
			}
			if strings.HasPrefix(path, "go.etcd.io/bbolt") {
				assert.True(t, within(p.PkgPath, "store"), "%s imports bbolt", p.PkgPath)
			}
		}
	}
}

func TestPackagesKeepClearOfWhatTheyMustNotNeed(t *testing.T) {
	forbidden := map[string][]string{
		module:                         {"cobra", "liner", "progressbar", "parquet", "testify"},
		module + "/internal/reference": {"gstore/internal/match", "gstore/internal/source", "gstore/store"},
	}
	for _, root := range load(t, packages.NeedImports|packages.NeedDeps) {
		for p := range packages.Postorder([]*packages.Package{root}) {
			for _, name := range forbidden[root.PkgPath] {
				assert.NotContains(t, p.PkgPath, name, "%s depends on it", root.PkgPath)
			}
		}
		delete(forbidden, root.PkgPath)
	}
	assert.Empty(t, forbidden)
}
