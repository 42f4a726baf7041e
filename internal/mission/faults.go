package mission

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
)

const (
	// errorPatience lets a stray sample of motion capture pass.
	errorPatience = 60 * time.Millisecond
	// recoveryTime is how long multirotors that have stopped get to come back to their setpoints.
	recoveryTime = time.Second
)

// fitness returns the first pre-flight check that fails.
func (m *Mission) fitness() error {
	var unready error
	if m.status.Unready != nil {
		unready = fmt.Errorf("%w: %w", ErrUnready, m.status.Unready)
	}
	return cmp.Or(m.lostBodies(), m.misseen(), unready, m.takenOver(), m.lowBattery())
}

// respond is the table of faults and responses in docs/safety.md, gravest first.
func (m *Mission) respond() {
	var fault error
	if m.status.Fault != nil {
		fault = fmt.Errorf("%w: %w", ErrDriver, m.status.Fault)
	}
	grave, takenOver, hovering := cmp.Or(m.lostBodies(), fault, m.landingAlone(), m.lowBattery()), m.takenOver(), m.state == Hovering
	switch {
	case grave != nil:
		m.pilot.land(grave)
	case hovering && m.settings.MaxHover > 0 && m.inState() > m.settings.MaxHover:
		m.pilot.land(fmt.Errorf("%w: no plan came for %v", ErrUnattended, m.settings.MaxHover))
	case takenOver != nil:
		m.pilot.stop(takenOver) // the pilot may drag the others about, which is no reason to land
	case hovering && m.inState() >= recoveryTime && m.straying(errorPatience), m.straying(2 * recoveryTime):
		m.pilot.land(m.trackingFault())
	case !hovering && m.straying(errorPatience):
		m.pilot.stop(m.trackingFault())
	}
}

func (m *Mission) lowBattery() error {
	var low []string
	for i, robot := range m.status.Robots {
		if robot.LowBattery {
			low = append(low, fmt.Sprintf("%s has %.2f V", m.names[i], robot.Battery))
		}
	}
	return listed(ErrLowBattery, low)
}

func (m *Mission) takenOver() error {
	var taken []string
	for i, robot := range m.status.Robots {
		if robot.Released {
			taken = append(taken, m.names[i]+" obeys its pilot or a failsafe")
		}
	}
	return listed(ErrTakenOver, taken)
}

func (m *Mission) landingAlone() error {
	var landing []string
	for i, robot := range m.status.Robots {
		if robot.Landing {
			landing = append(landing, m.names[i]+" lands by itself")
		}
	}
	return listed(ErrTakenOver, landing)
}

func (m *Mission) robot(i int) driver.Robot {
	if i < len(m.status.Robots) {
		return m.status.Robots[i]
	}
	return driver.Robot{}
}

func listed(kind error, findings []string) error {
	if len(findings) == 0 {
		return nil
	}
	return fmt.Errorf("%w: %s", kind, strings.Join(findings, ", "))
}

// tracking compares each new sample of motion capture with where its body should be.
type tracking struct {
	targets []r3.Vec
	errors  []float64
	worst   float64
	body    int           // the one with the worst error
	calm    time.Duration // when every error was last within the limit
}

// track records the targets of this tick.
func (m *Mission) track(targets []r3.Vec) {
	t := &m.tracking
	if t.targets == nil {
		t.errors, t.calm = make([]float64, len(targets)), m.now
	}
	t.targets, t.worst = targets, 0
	for i, target := range targets {
		// A body that has dropped out keeps its last error, since its target moves on without it.
		if m.bodies[i].Fresh(m.now, 2*Tick) {
			t.errors[i] = m.distance(i, target)
		}
		if t.errors[i] > t.worst {
			t.worst, t.body = t.errors[i], i
		}
	}
	if t.worst <= m.settings.MaxError {
		t.calm = m.now
	}
}

// straying reports whether some body has been beyond the limit for so long.
func (m *Mission) straying(lasting time.Duration) bool {
	return m.tracking.worst > m.settings.MaxError && m.now-m.tracking.calm >= lasting
}

func (m *Mission) trackingFault() error {
	return fmt.Errorf("%w: %s is %.2f m from its setpoint, and %.2f m is allowed",
		ErrTracking, m.names[m.tracking.body], m.tracking.worst, m.settings.MaxError)
}

// distance ignores how high the markers of a wheeled robot are.
func (m *Mission) distance(body int, to r3.Vec) float64 {
	offset := r3.Sub(m.bodies[body].Position, to)
	if _, rolling := m.pilot.(*drive); rolling {
		offset.Z = 0
	}
	return r3.Norm(offset)
}

func (m *Mission) farthestFrom(places []r3.Vec) (body int, distance float64) {
	for i, place := range places {
		if d := m.distance(i, place); d > distance {
			body, distance = i, d
		}
	}
	return body, distance
}
