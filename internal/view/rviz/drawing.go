// Package rviz draws scenes, teams and plans as RViz markers.
package rviz

import (
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/planner/problem"
)

// Color is red, green, blue and opacity, each from 0 to 1.
type Color = msgs.ColorRGBA

// Drawing is one whole picture. Its markers expire by themselves, so whatever the next drawing
// leaves out disappears, and a viewer that joins late has missed nothing.
type Drawing struct {
	frame    string
	lifetime time.Duration
	line     float64 // the width of a plain line, in metres
	markers  []msgs.Marker
	nextID   map[string]int32
}

// lineShare is a line's width over the diagonal of what is in view. A thinner line falls between
// the pixels, and shows as dashes.
const lineShare = 0.0015

// NewDrawing starts an empty drawing for a camera that has the whole of a box in view.
func NewDrawing(frame string, view r3.Box, lifetime time.Duration) *Drawing {
	return &Drawing{frame: frame, lifetime: lifetime, line: lineShare * r3.Norm(view.Size()), nextID: map[string]int32{}}
}

// Markers returns the drawing as a message.
func (d *Drawing) Markers() *msgs.MarkerArray { return &msgs.MarkerArray{Markers: d.markers} }

// Layer is a part of a drawing in one colour. RViz can hide it by its name.
type Layer struct {
	drawing *Drawing
	name    string
	color   Color
}

// Layer returns the layer of that name.
func (d *Drawing) Layer(name string, color Color) Layer { return Layer{d, name, color} }

// add returns the new marker, which is valid until the next one is added. Its stamp stays zero,
// for which RViz takes the latest transforms.
func (l Layer) add(kind int32, pose problem.Pose, size r3.Vec) *msgs.Marker {
	d := l.drawing
	d.markers = append(d.markers, msgs.Marker{
		Header: msgs.Header{FrameID: d.frame}, Ns: l.name, ID: d.nextID[l.name], Type: kind,
		Pose: msgs.NewPose(pose.Position, pose.Orientation), Scale: msgs.Vector3(size),
		Color: l.color, Lifetime: msgs.NewDuration(d.lifetime),
	})
	d.nextID[l.name]++
	return &d.markers[len(d.markers)-1]
}

func upright(position r3.Vec, yaw float64) problem.Pose {
	return problem.Pose{Position: position, Orientation: quat.Number(r3.NewRotation(yaw, r3.Vec{Z: 1}))}
}

// Ball draws a sphere.
func (l Layer) Ball(center r3.Vec, radius float64) {
	l.add(msgs.MarkerSphere, upright(center, 0), r3.Scale(2*radius, r3.Vec{X: 1, Y: 1, Z: 1}))
}

// Text writes words that face the viewer, in letters of the given height in metres.
func (l Layer) Text(position r3.Vec, height float64, text string) {
	// For text, x is the width of a space.
	l.add(msgs.MarkerTextViewFacing, upright(position, 0), r3.Vec{X: height / 3, Z: height}).Text = text
}

func (l Layer) lines(kind int32, width float64, points []r3.Vec) {
	marker := l.add(kind, upright(r3.Vec{}, 0), r3.Vec{X: width})
	for _, point := range points {
		marker.Points = append(marker.Points, msgs.Point(point))
	}
}
