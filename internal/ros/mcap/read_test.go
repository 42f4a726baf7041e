package mcap

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"pcdbcbs/internal/ros/cdr"
	"pcdbcbs/internal/ros/msgs"
)

// twoChunks returns a small file and its messages.
func twoChunks(t testing.TB) ([]byte, []Message) {
	var file strings.Builder
	var written []Message
	w := NewWriter(&file)
	for i, topic := range []string{"/a", "/b", "/a", "/c"} {
		at, message := time.Unix(int64(i), 5), &msgs.String{Data: topic}
		w.Write(topic, at, message)
		if written = append(written, Message{topic, at, cdr.Marshal(message)}); i == 1 {
			_ = w.Flush() // Close reports it too
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return []byte(file.String()), written
}

func TestReadReturnsTheWholeChunksOfAFileCutAnywhere(t *testing.T) {
	file, written := twoChunks(t)
	counts := map[int]bool{}
	for size := len(magic); size <= len(file); size++ {
		read, err := Read(file[:size])
		if counts[len(read)] = true; err != nil || len(read) > 0 && !reflect.DeepEqual(read, written[:len(read)]) {
			t.Fatalf("%d bytes gave %v, %v", size, read, err)
		}
	}
	if !reflect.DeepEqual(counts, map[int]bool{0: true, 2: true, 4: true}) {
		t.Errorf("the numbers of messages were %v", counts)
	}
}

func TestReadRefusesAnotherVersion(t *testing.T) {
	file, _ := twoChunks(t)
	newer := strings.Replace(string(file), "version\x01\x00\x00\x001", "version\x01\x00\x00\x002", 1)
	if _, err := Read([]byte(newer)); err == nil || !strings.Contains(err.Error(), `version "2"`) {
		t.Errorf("got %v", err)
	}
}

func FuzzRead(f *testing.F) {
	file, _ := twoChunks(f)
	f.Add(file)
	f.Fuzz(func(t *testing.T, file []byte) {
		const smallestMessage = 31
		if read, err := Read(file); err == nil && len(read) > len(file)/smallestMessage {
			t.Errorf("%d bytes hold %d messages", len(file), len(read))
		}
	})
}
