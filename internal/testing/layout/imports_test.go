package layout

import (
	"io/fs"
	"path/filepath"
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
	internal/disk internal/saturate internal/reuse internal/vector internal/stoppable internal/sysmem internal/safetext internal/lang/spelling internal/files/jsonvalue internal/files/spool
	internal/lang/syntax internal/lang/expr internal/lang/lower internal/match
	internal/files/ingest internal/files internal/generate
	store internal/ordered internal/match/source index views internal/workload exec
	.
	cmd/gstore docs/examples`)

// forTests is the folder that only tests may import.
const forTests = "internal/testing"

func load(t *testing.T, mode packages.LoadMode) []*packages.Package {
	t.Helper()
	// Another process reads the sources. Unless this one lists them, go test reuses its result after they change.
	require.NoError(t, filepath.WalkDir("../../..", func(_ string, entry fs.DirEntry, err error) error {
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

// layerOf returns the position in layers of the innermost folder that holds a package, or -1.
func layerOf(path string) int {
	layer := -1
	for i, folder := range layers {
		if within(path, folder) && (layer < 0 || len(folder) > len(layers[layer])) {
			layer = i
		}
	}
	return layer
}

func TestImportsGoOneWay(t *testing.T) {
	for _, p := range load(t, packages.NeedImports) {
		layer := layerOf(p.PkgPath)
		if layer < 0 {
			assert.True(t, within(p.PkgPath, forTests), "%s has no place in the layers", p.PkgPath)
			continue
		}
		for path := range p.Imports {
			if strings.HasPrefix(path, module) {
				below := layerOf(path)
				assert.True(t, below >= 0 && below <= layer, "%s imports %s", p.PkgPath, path)
			}
			assert.NotContains(t, path, "go.etcd.io/bbolt", "%s imports what is only the tests' peer", p.PkgPath)
		}
	}
}

func TestPackagesKeepClearOfWhatTheyMustNotNeed(t *testing.T) {
	forbidden := map[string][]string{
		module:                                 {"cobra", "liner", "progressbar", "parquet", "testify"},
		module + "/internal/testing/reference": {"gstore/internal/match", "gstore/internal/match/source", "gstore/store"},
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
