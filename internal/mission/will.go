package mission

import (
	"bytes"
	"encoding/gob"
	"slices"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/planner/problem"
)

// MaxSilence is how long a mission may miss its ticks before it counts as dead. The longest tick takes
// about 50 ms, and a Crazyflie gives up its position after 500 ms.
const MaxSilence = 200 * time.Millisecond

// Will is a mission at one instant, as far as another process needs it to bring the team down.
type Will struct {
	Now    time.Duration
	Stamp  time.Time // the same instant on a clock that both processes have; for the caller to set
	State  State
	Roles  []sighting.Role
	Driver []byte // its memory; nil while the robots need nobody

	Floor          []float64
	Clock, Along   float64
	Upset, Hurried bool

	// These are large and seldom change, so a [WillWriter] sends each once.
	legs      []leg
	route     *Route
	obstacles []problem.Obstacle
}

// Pending reports whether the robots depend on the mission.
func (w *Will) Pending() bool { return w.Driver != nil }

// Role is [Mission.Role], by which an heir judges motion capture as the mission did.
func (w *Will) Role(body int) sighting.Role { return w.Roles[body] }

// Will is quick enough for every tick, and shares nothing that later ticks change.
func (m *Mission) Will() (Will, error) {
	w := Will{Now: m.now, State: m.state, obstacles: m.obstacles}
	for i := range m.bodies {
		w.Roles = append(w.Roles, m.Role(i))
	}
	d, heritable := m.driver.(driver.Heritable)
	if !heritable || !m.state.Moving() && m.status.Phase == driver.Idle {
		return w, nil
	}
	var memory bytes.Buffer
	if err := gob.NewEncoder(&memory).Encode(d.Memory()); err != nil {
		return w, err
	}
	f := m.pilot.(*flight)
	w.Driver, w.Floor, w.Clock, w.Along, w.Upset, w.Hurried = memory.Bytes(), slices.Clone(f.floor), f.clock, f.along, f.upset, f.hurried
	w.legs, w.route = f.legs, f.route
	return w, nil
}

// Inherit takes over from a mission that has ended with a pending will, and lands its team. Both
// must have the same scene and clock, and this one's driver must be an heir.
func (m *Mission) Inherit(w Will, cause error) error {
	f, recall := m.pilot.(*flight), gob.NewDecoder(bytes.NewReader(w.Driver)).Decode
	if err := m.driver.(driver.Heritable).Inherit(recall); err != nil {
		return err
	}
	m.state, m.entered, m.cause, m.obstacles = w.State, m.now, cause, w.obstacles
	f.legs, f.route, f.floor, f.clock, f.along, f.upset, f.hurried = w.legs, w.route, w.Floor, w.Clock, w.Along, w.Upset, w.Hurried
	f.advance(min(max(m.now-w.Now, 0), 2*MaxSilence)) // as after any stall, the robots have flown on
	switch m.state {
	case Idle:
		f.air.Disarm()
	case Emergency:
		f.air.Emergency()
	default:
		f.land(cause)
	}
	if m.state == w.State && m.OnChange != nil {
		m.OnChange(m.state, cause)
	}
	return nil
}
