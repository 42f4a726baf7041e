// Package scenes embeds the built-in scenes: the problems of the pc-dbCBS paper, some for larger teams, and one in a map.
package scenes

import (
	"embed"
	"strings"
)

//go:embed *.yaml
var files embed.FS

//go:embed maps
var maps embed.FS

// Names lists the built-in scenes in alphabetical order.
func Names() []string {
	entries, _ := files.ReadDir(".") // the root of an embedded file system is always readable
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), ".yaml")
	}
	return names
}

// Source returns the problem file of a built-in scene, whose name may be in any letter case.
func Source(name string) (text []byte, ok bool) {
	text, err := files.ReadFile(strings.ToLower(name) + ".yaml")
	return text, err == nil
}

// Map returns a map that a built-in scene names.
func Map(name string) (data []byte, ok bool) {
	data, err := maps.ReadFile("maps/" + name)
	return data, err == nil
}
