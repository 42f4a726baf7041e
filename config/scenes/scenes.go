// Package scenes embeds the built-in scenes: the problems of the pc-dbCBS paper, and some for larger teams.
package scenes

import (
	"embed"
	"strings"
)

//go:embed *.yaml
var files embed.FS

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
