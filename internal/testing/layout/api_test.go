package layout

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/gstore-db/gstore/internal/testing/promise"
)

func TestTheAPIIsTheRecordedOne(t *testing.T) {
	var features []string
	for _, p := range load(t, packages.NeedTypes) {
		if p.Name == "main" || slices.Contains(strings.Split(p.PkgPath, "/"), "internal") {
			continue
		}
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() {
				features = append(features, describe(object)...)
			}
		}
	}
	promise.Keep(t, "../../../testdata/api.txt", features)
}

func typeText(t types.Type) string {
	// The names of parameters are no promise.
	if s, ok := t.(*types.Signature); ok {
		t = types.NewSignatureType(nil, nil, nil, unnamed(s.Params()), unnamed(s.Results()), s.Variadic())
	}
	return types.TypeString(t, (*types.Package).Name)
}

func unnamed(tuple *types.Tuple) *types.Tuple {
	var all []*types.Var
	for v := range tuple.Variables() {
		all = append(all, types.NewParam(0, nil, "", v.Type()))
	}
	return types.NewTuple(all...)
}

func describe(object types.Object) []string {
	name := object.Pkg().Name() + "." + object.Name()
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("%s const %s = %s", name, typeText(object.Type()), object.Val().ExactString())}
	case *types.Var:
		return []string{name + " var " + typeText(object.Type())}
	case *types.TypeName:
		return describeType(name, types.Unalias(object.Type()))
	}
	return []string{name + " " + typeText(object.Type())}
}

func describeType(name string, t types.Type) (features []string) {
	if s, ok := t.Underlying().(*types.Struct); ok {
		features = append(features, name+" type struct")
		for i := range s.NumFields() {
			if f := s.Field(i); f.Exported() {
				features = append(features, strings.TrimSpace(fmt.Sprintf("%s.%s field %s %s", name, f.Name(), typeText(f.Type()), s.Tag(i))))
			}
		}
	} else {
		features = append(features, name+" type "+typeText(t.Underlying()))
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if m := method.Obj(); m.Exported() {
			features = append(features, name+"."+m.Name()+" "+typeText(m.Type()))
		}
	}
	return features
}
