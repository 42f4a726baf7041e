// Package mavlink flies PX4 and ArduPilot multirotors. See docs/mavlink.md.
package mavlink

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/mavlink/link"
	"pcdbcbs/internal/driver/mavlink/offboard"
	"pcdbcbs/internal/driver/mavlink/wire"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// station is who we are. ArduPilot's failsafe watches the heartbeat of system 255.
var station = wire.Address{System: 255, Component: wire.ComponentGroundStation}

// pulsePeriod is that of our heartbeat, and of asking for those of the vehicles that we steer.
const pulsePeriod = 200 * time.Millisecond

// team is the driver.
type team struct {
	settings
	links    []*link.Link
	vehicles []*vehicle

	now      time.Duration
	pulse    metronome
	phase    driver.Phase
	fault    error
	sequence sequence // what the last of Arm, Disarm and Emergency still has to do
}

// logger takes each text that an autopilot sends, and each warning about one.
type logger func(severity uint8, text string)

// newTeam opens the links.
func newTeam(scene *files.Scene, s settings, log logger) (*team, error) {
	t, err := newHeir(scene, s, log)
	if err != nil {
		return nil, err
	}
	if err := t.connect(t.addresses); err != nil {
		return nil, err
	}
	if err := t.checkBudget(); err != nil {
		return nil, errors.Join(err, t.Close())
	}
	return t, nil
}

// newHeir returns a team without links.
func newHeir(scene *files.Scene, s settings, log logger) (*team, error) {
	model, err := driver.Multirotors(scene, "the MAVLink driver flies multirotors")
	if err != nil {
		return nil, err
	}
	addresses, systems, err := s.assign(scene.Robots)
	if err != nil {
		return nil, err
	}
	t := &team{settings: s}
	t.addresses = addresses
	for i, name := range scene.Robots {
		t.vehicles = append(t.vehicles, &vehicle{
			settings: &t.settings, name: name, mass: model.Robots[i].Mass, log: log,
			address: wire.Address{System: systems[i], Component: wire.ComponentAutopilot},
		})
	}
	return t, nil
}

// connect opens each vehicle's link, or none.
func (t *team) connect(addresses []string) error {
	opened := map[string]*link.Link{}
	for i, v := range t.vehicles {
		if opened[addresses[i]] == nil {
			l, err := link.Open(addresses[i], station)
			if err != nil {
				return errors.Join(err, t.Close())
			}
			opened[addresses[i]], t.links = l, append(t.links, l)
		}
		v.link = opened[addresses[i]]
	}
	return nil
}

// checkBudget refuses a serial line that cannot carry the streams, on which delay would only grow.
func (t *team) checkBudget() error {
	const usable, bitsPerByte = 0.8, 10
	size := func(m wire.Message) float64 { return float64(len(wire.Frame{Message: m}.Append(nil))) }
	each := t.rate*size(wire.PositionTarget{Frame: 1}) + (size(wire.Heartbeat{Version: 1})+size(wire.Command{Attempt: 1}))/pulsePeriod.Seconds()
	if t.forwardPoses {
		each += t.rate * size(offboard.Pose(0, problem.Pose{}))
	}
	bytes := map[*link.Link]float64{}
	for _, v := range t.vehicles {
		bytes[v.link] += each
	}
	for _, l := range t.links {
		if needed := bytes[l] * bitsPerByte / usable; l.Baud() > 0 && needed > float64(l.Baud()) {
			return fmt.Errorf("%s is too slow for %.0f bytes a second: use %.0f baud or more, or lower mavlink.rate", l, bytes[l], needed)
		}
	}
	return nil
}

func (t *team) Poll(now time.Duration, bodies []driver.Body) driver.Status {
	t.now = now
	for i, v := range t.vehicles {
		v.now, v.body = now, bodies[i]
	}
	if t.links == nil { // it is an heir, and another process flies the team
		return driver.Status{}
	}
	pulse := t.pulse.strikes(now, pulsePeriod)
	for _, l := range t.links {
		for _, received := range l.Receive() {
			for _, v := range t.vehicles {
				if v.link == l {
					v.hear(received)
				}
			}
		}
		if pulse {
			l.Broadcast(wire.Heartbeat{Type: wire.TypeGroundStation, Autopilot: wire.AutopilotNone, Status: wire.StatusActive, Version: wire.HeartbeatVersion})
		}
	}
	for _, v := range t.vehicles {
		v.attend(pulse)
	}
	t.carryOn()

	status := driver.Status{Phase: t.phase, Unready: t.unready(), Fault: t.fault}
	for _, v := range t.vehicles {
		status.Robots = append(status.Robots, v.health(t.phase))
	}
	return status
}

// carryOn watches the vehicles that we steer, and advances the sequence under way.
func (t *team) carryOn() {
	ending := t.sequence.outcome == driver.Idle
	if !ending {
		t.fail(t.each((*vehicle).failing))
	}
	if !t.sequence.running() || !ending && t.fault != nil { // the mission answers a fault with Disarm
		return
	}
	t.fail(t.sequence.advance(t.vehicles))
	if t.sequence.running() {
		return
	}
	t.phase = t.sequence.outcome
	if ending {
		for _, v := range t.vehicles {
			v.letGo()
		}
	}
}

// fail keeps the first fault.
func (t *team) fail(err error) { t.fault = cmp.Or(t.fault, err) }

// each returns the first complaint about a vehicle that is still ours.
func (t *team) each(check func(*vehicle) error) error {
	for _, v := range t.vehicles {
		if v.released {
			continue
		}
		if err := check(v); err != nil {
			return fmt.Errorf("%s %w", v.name, err)
		}
	}
	return nil
}

func (t *team) unready() error {
	switch {
	case t.sequence.running() && t.sequence.outcome == driver.Idle:
		return errors.New("the autopilots are still landing and disarming")
	case t.phase == driver.Idle:
		return t.each((*vehicle).unfit)
	}
	return t.each((*vehicle).failing)
}

// Arm ends with every vehicle hovering at the height of the hop. No vehicle takes a step before all
// have confirmed the one before it, so none leaves the ground unless all have armed.
func (t *team) Arm(hop float64) {
	t.phase, t.fault = driver.Preparing, t.each((*vehicle).unfit)
	if t.fault != nil {
		return
	}
	for _, v := range t.vehicles {
		v.begin(hop)
	}
	t.sequence = sequence{steps: takeOffSteps, together: true, outcome: driver.Running}
}

func (t *team) Send(s driver.Setpoint) {
	for i, v := range t.vehicles {
		v.standing = nil
		if err := v.steer(s.Robots[i]); err != nil {
			t.fail(fmt.Errorf("%s %w", v.name, err))
		}
	}
}

// Disarm leaves the last of the descent to each autopilot, which stops its motors only when it has
// felt the ground.
func (t *team) Disarm() { t.end(landingSteps) }

// Emergency also cuts the motors of a released vehicle, which is tied to the others.
func (t *team) Emergency() {
	for _, v := range t.vehicles {
		v.letGo()
	}
	t.end(emergencySteps)
	t.carryOn()
}

func (t *team) end(steps []step) {
	for _, v := range t.vehicles {
		v.progress = progress{}
	}
	t.sequence = sequence{steps: steps, outcome: driver.Idle}
}

func (t *team) Close() error {
	for _, l := range t.links {
		l.Close()
	}
	t.links = nil
	return nil
}

// metronome keeps a mean rate on ticks that do not divide its period. The zero value strikes at once.
type metronome struct{ next time.Duration }

func (m *metronome) strikes(now, period time.Duration) bool {
	const early = 2 * time.Millisecond // lets a tick that jitters keep its beat
	if now+early < m.next {
		return false
	}
	m.next = max(m.next+period, now+period/2)
	return true
}
