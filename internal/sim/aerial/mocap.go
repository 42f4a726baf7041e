package aerial

import (
	"math"
	"strconv"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/internal/sim"
)

// TicksPerFrame gives motion capture 100 frames a second.
const TicksPerFrame = 10

// Frame is what motion capture saw at one instant.
type Frame struct {
	Time    float64 // when it was taken, which real trackers do not tell
	Payload sim.Sighting
	Robots  []sim.Sighting
}

// Mocap is a motion-capture system. It numbers the robots from 0, and the payload comes after them.
type Mocap struct {
	sim.Faults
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
	return &Mocap{Faults: sim.NewFaults(bodies), world: w, delay: w.Dice.Within(w.Disturbances.MocapDelay), lostUntil: make([]float64, bodies)}
}

// Poll returns the frame that reaches the host now, if one does. Call it once for each [World.Step].
func (m *Mocap) Poll() (Frame, bool) {
	w := m.world
	if w.ticks%TicksPerFrame == 0 {
		n := len(w.Robots)
		bodies := make([]sim.Sighting, n+1)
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

func (m *Mocap) screen(frame []sim.Sighting) {
	if m.Screen == nil {
		return
	}
	for i, s := range frame {
		if body := s.Body(time.Duration(m.world.Time() * float64(time.Second))); body.Seen {
			if doubt := m.Screen.Admit(strconv.Itoa(i), sighting.Sample{Pose: body.Pose, Oriented: body.Oriented, At: body.At}); doubt != nil {
				frame[i] = sim.Sighting{Doubt: doubt}
			}
		}
	}
}

func (m *Mocap) sight(index int, b *Body, attitude quat.Number) sim.Sighting {
	w, d := m.world, &m.world.Disturbances
	if w.Dice.Float64() < d.MocapGaps*TicksPerFrame*Tick {
		m.lostUntil[index] = w.Time() + w.Dice.Within(d.MocapGap)
	}
	v, limit := b.Velocity, d.MocapSpeeds
	tooFast := limit != r3.Vec{} && (math.Abs(v.X) > limit.X || math.Abs(v.Y) > limit.Y || math.Abs(v.Z) > limit.Z)
	if m.Hidden[index] || tooFast || w.Time() < m.lostUntil[index] {
		return sim.Sighting{}
	}
	if m.SingleMarkers {
		attitude = quat.Number{}
	}
	return sim.Sighting{Seen: true, Position: r3.Add(b.Position, w.Dice.noise(d.MocapNoise)), Attitude: attitude}
}
