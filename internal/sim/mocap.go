package sim

import (
	"math"
	"strconv"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/planner/problem"
)

// ticksPerFrame gives motion capture 100 frames a second.
const ticksPerFrame = 10

// Frame is what motion capture saw at one instant.
type Frame struct {
	Time    float64 // when it was taken, which real trackers do not tell
	Payload Sighting
	Robots  []Sighting
}

// Sighting is one body in a [Frame]. A body that is not Seen has no pose.
type Sighting struct {
	Seen     bool
	Position r3.Vec
	Attitude quat.Number // zero for a single marker, as the payload is
	Doubt    error       // why a screen has withheld it
}

// Body is the sighting as a host has it, from the time of its arrival.
func (s Sighting) Body(arrived time.Duration) driver.Body {
	body := driver.Body{Pose: problem.Pose{Position: s.Position, Orientation: s.Attitude}, Oriented: true, Seen: s.Seen, At: arrived}
	if s.Attitude == (quat.Number{}) {
		body.Orientation.Real, body.Oriented = 1, false
	}
	return body
}

// Mocap is a motion-capture system. It numbers the robots from 0, and the payload comes after them.
type Mocap struct {
	Faults
	SingleMarkers bool             // the robots, too, have no attitude
	Screen        *sighting.Screen // if set, only what it admits is Seen

	world     *World
	delay     float64
	lostUntil []float64
	underWay  []Frame
}

// NewMocap watches a world.
func NewMocap(w *World) *Mocap {
	bodies := len(w.Robots) + 1
	return &Mocap{Faults: NewFaults(bodies), world: w, delay: w.dice.within(w.disturbances.MocapDelay), lostUntil: make([]float64, bodies)}
}

// Poll returns the frame that reaches the host now, if one does. Call it once for each [World.Step].
func (m *Mocap) Poll() (Frame, bool) {
	w := m.world
	if w.ticks%ticksPerFrame == 0 {
		n := len(w.Robots)
		bodies := make([]Sighting, n+1)
		bodies[n] = m.sight(n, &w.Payload, quat.Number{})
		for i := range w.Robots {
			bodies[i] = m.sight(i, &w.Robots[i].Body, w.Robots[i].Attitude)
		}
		m.Distort(bodies)
		m.screen(bodies)
		m.underWay = append(m.underWay, Frame{w.Time(), bodies[n], bodies[:n:n]})
	}
	if len(m.underWay) == 0 || w.Time() < m.underWay[0].Time+m.delay {
		return Frame{}, false
	}
	frame := m.underWay[0]
	m.underWay = append(m.underWay[:0], m.underWay[1:]...)
	return frame, true
}

func (m *Mocap) screen(frame []Sighting) {
	if m.Screen == nil {
		return
	}
	for i, s := range frame {
		if body := s.Body(time.Duration(m.world.Time() * float64(time.Second))); body.Seen {
			if doubt := m.Screen.Admit(strconv.Itoa(i), sighting.Sample{Pose: body.Pose, Oriented: body.Oriented, At: body.At}); doubt != nil {
				frame[i] = Sighting{Doubt: doubt}
			}
		}
	}
}

func (m *Mocap) sight(index int, b *Body, attitude quat.Number) Sighting {
	w, d := m.world, &m.world.disturbances
	if w.dice.Float64() < d.MocapGaps*ticksPerFrame*Tick {
		m.lostUntil[index] = w.Time() + w.dice.within(d.MocapGap)
	}
	v, limit := b.Velocity, d.MocapSpeeds
	tooFast := limit != r3.Vec{} && (math.Abs(v.X) > limit.X || math.Abs(v.Y) > limit.Y || math.Abs(v.Z) > limit.Z)
	if m.Hidden[index] || tooFast || w.Time() < m.lostUntil[index] {
		return Sighting{}
	}
	if m.SingleMarkers {
		attitude = quat.Number{}
	}
	return Sighting{Seen: true, Position: r3.Add(b.Position, w.dice.noise(d.MocapNoise)), Attitude: attitude}
}
