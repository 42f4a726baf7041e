// Package mcaptest opens recordings with @mcap/core, the reader behind Foxglove.
package mcaptest

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// The ways to read a file.
const (
	Indexed = "indexed" // by its summary, as players do
	Stream  = "stream"  // from the front, for as long as it lasts
)

// Recording is what the other implementation finds in a file.
type Recording struct {
	Metadata map[string]string // the profile, and each metadata entry as name.key
	Messages []Message
}

// Message is decoded by the schema in the file.
type Message struct {
	Topic string
	Time  float64 // s since the Unix epoch
	Value json.RawMessage
}

// On returns the messages of one topic.
func (r *Recording) On(topic string) (messages []Message) {
	for _, message := range r.Messages {
		if message.Topic == topic {
			messages = append(messages, message)
		}
	}
	return messages
}

// Open reads a file's content in one of the ways. It skips the test if the reader is not installed.
func Open(t *testing.T, way string, content []byte) *Recording {
	t.Helper()
	module, err := exec.Command("go", "env", "GOMOD").Output()
	if err != nil {
		t.Fatal(err)
	}
	peer := filepath.Join(filepath.Dir(string(module)), "internal/ros/mcap/testdata/peer")
	path := filepath.Join(t.TempDir(), "run.mcap")
	if _, err := os.Stat(filepath.Join(peer, "node_modules")); err != nil {
		t.Skip("needs the npm packages that make test installs")
	}
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	node := exec.Command("node", filepath.Join(peer, "read.js"), way, path)
	node.Stderr = t.Output()
	output, err := node.Output()
	if err != nil {
		t.Fatal(err)
	}
	var recording Recording
	if err := json.Unmarshal(output, &recording); err != nil {
		t.Fatal(err)
	}
	return &recording
}
