package jsonl_test

import (
	"testing"

	"github.com/gstore-db/gstore/internal/testing/graphtest"
)

func TestRead(t *testing.T) {
	graphtest.CheckCases(t, []graphtest.Case{
		{Text: "// nodes\n" + `{"type":"Node","id":7,"name":"x"},`, Want: "7", Note: `the member "name" was left out`},
		{Text: "[\n {\n  \"type\": \"node\", \"id\": \"}\"\n },\n {\"type\": \"edge\"}\n]\n", Want: "}\nbad: f, line 5: the source is missing"},
		{Text: `{"type":"node","id":"é",oops}`, Want: "bad: f, line 1, column 25: invalid JSON: expected text in double quotes"},
		{Text: `{"id":"a"}`, Want: `bad: f, line 1: the record has no "type"`},
		{Text: `{"type":"node","id":1.5}`, Want: `bad: f, line 1, column 24: "id" must be text or an integer`},
	})
}
