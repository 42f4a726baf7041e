package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

func TestGeneratedCodeIsCurrent(t *testing.T) {
	known, err := load(os.DirFS(".."))
	if err != nil {
		t.Fatal(err)
	}
	sources, err := known.goSources()
	if err != nil {
		t.Fatal(err)
	}
	const output = "../../internal/ros/msgs"
	for name, want := range sources {
		if got, _ := os.ReadFile(filepath.Join(output, name)); !bytes.Equal(got, want) {
			t.Errorf("%s is stale: run go generate ./internal/ros/msgs", name)
		}
	}
	if present, _ := filepath.Glob(filepath.Join(output, "*"+generatedSuffix)); len(present) != len(sources) {
		t.Errorf("there are %d generated files, but definitions for %d", len(present), len(sources))
	}
}

func TestBadDefinitionsAreExplained(t *testing.T) {
	for _, c := range []struct{ file, text, want string }{
		{"msg/A.msg", "float64 w 1", "without a default"},
		{"msg/A.msg", "wstring w", "unknown type pcdbcbs/msg/wstring"},
		{"msg/A.msg", "other/B b", "unknown type other/msg/B"},
		{"srv/A.srv", "bool b", "has 1 parts, but needs 2"},
	} {
		_, err := load(fstest.MapFS{c.file: {Data: []byte(c.text)}})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q gave %v, want %q", c.text, err, c.want)
		}
	}
}
