package mcap

import (
	"encoding/json"
	"maps"
	"reflect"
	"strings"
	"testing"
	"time"

	"pcdbcbs/internal/ros/mcap/mcaptest"
	"pcdbcbs/internal/ros/msgs"
)

func TestFoxgloveReadsWhatWasWritten(t *testing.T) {
	header := msgs.Header{Stamp: msgs.Time{Sec: 7, Nanosec: 8}, FrameID: "wörld"}
	written := []msgs.Message{
		&msgs.String{Data: "hovering"},
		&msgs.TFMessage{Transforms: []msgs.TransformStamped{{Header: header, ChildFrameID: "cf1", Transform: msgs.Transform{Translation: msgs.Vector3{Y: -0.5}}}}},
		&msgs.TeamPlan{Header: header, Dt: 0.01, StateSize: 2, ActionSize: 1, States: []float64{1, 2, 3, 4}, Actions: []float64{0.25}},
		&msgs.DiagnosticArray{Header: header, Status: []msgs.DiagnosticStatus{{Level: 2, Name: "cf1", Values: []msgs.KeyValue{{Key: "a", Value: "b"}}}}},
	}
	var file strings.Builder
	var lastChunk int
	w := NewWriter(&file)
	for round := range 3 {
		for i, message := range written {
			w.Write("/"+message.ROSType().Name, time.Unix(int64(round*len(written)+i), 0), message)
		}
		lastChunk = file.Len()
		_ = w.Flush() // Close reports it too
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}

	for name, c := range map[string]struct {
		way          string
		size, rounds int
	}{
		"by the index":   {mcaptest.Indexed, file.Len(), 3},
		"from the front": {mcaptest.Stream, file.Len(), 3},
		"cut in a chunk": {mcaptest.Stream, lastChunk + 100, 2},
	} {
		t.Run(name, func(t *testing.T) {
			found := mcaptest.Open(t, c.way, []byte(file.String()[:c.size]))
			if want := map[string]string{"profile": "ros2", "pcdbcbs.version": "1"}; !maps.Equal(found.Metadata, want) || len(found.Messages) != c.rounds*len(written) {
				t.Fatalf("%d messages, and the metadata %v", len(found.Messages), found.Metadata)
			}
			for i, message := range found.Messages {
				want := written[i%len(written)]
				got := reflect.New(reflect.TypeOf(want).Elem()).Interface()
				if err := json.Unmarshal(message.Value, got); err != nil || !reflect.DeepEqual(got, want) || message.Time != float64(i) {
					t.Errorf("message %d is %s at %v (%v), want %+v", i, message.Value, message.Time, err, want)
				}
			}
		})
	}
}
