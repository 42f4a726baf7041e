package planner

import (
	"slices"
	"strings"
	"testing"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

func markersOf(m *msgs.MarkerArray, layer string) []msgs.Marker {
	return slices.DeleteFunc(slices.Clone(m.Markers), func(marker msgs.Marker) bool { return marker.Ns != layer })
}

func TestATeamOnSlackCablesIsDrawnWhereItLies(t *testing.T) {
	r := newRig(t, "window_3robots_lab")
	for i := range r.captured {
		r.captured[i].Pose.Position.Z = 0
	}
	r.withPoses()
	drawing := rostest.Listen[msgs.MarkerArray](t, r.user, "/pcdbcbs/markers", ros.Reliable).Find(func(m *msgs.MarkerArray) bool {
		return len(markersOf(m, "team")) > 0
	})
	for i, body := range r.captured {
		if got := markersOf(drawing, "team")[i].Pose.Position; !near(got, body.Pose.Position.Vec(), 1e-6) {
			t.Errorf("%s is drawn at %v", body.Name, got)
		}
	}
	caption := markersOf(drawing, "motion capture")[0]
	if !strings.Contains(caption.Text, "cable") || caption.Pose.Position.Z <= r.scene.Problem.Workspace.Max.Z {
		t.Errorf("the caption is %+v", caption)
	}
}
