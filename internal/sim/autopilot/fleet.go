package autopilot

import (
	"strings"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/mavlink/link"
	"pcdbcbs/internal/driver/mavlink/wire"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/sim/aerial"
)

// The kinds of autopilot.
const (
	PX4       = "px4"
	ArduPilot = "ardupilot"
)

// uplinkDelay is the time that a message takes to reach an autopilot's controller.
const uplinkDelay = 0.015

// Fleet is a world whose robots run one kind of autopilot, with the system ids 1, 2 and so on.
type Fleet struct {
	*aerial.World
	Mocap       *aerial.Mocap
	Autopilots  []*Autopilot
	Unreachable []bool // set an entry to cut that robot's link, both ways
	Unheard     []bool // set an entry to lose only what that robot sends

	ports    []port
	underWay []delivery
	bodies   []driver.Body
}

// port is an autopilot's end of its link.
type port struct {
	*link.Link
	// PX4 on a UDP port hears everyone, but until it reboots it answers only the first who wrote.
	faithful bool
	partner  *link.Peer
}

func (p *port) write(message wire.Message) {
	if p.partner != nil {
		p.partner.Send(message)
	} else {
		p.Broadcast(message)
	}
}

type delivery struct {
	due   float64
	robot int
	frame wire.Frame
}

// NewFleet boots the world's robots.
func NewFleet(w *aerial.World, kind string) *Fleet {
	f := &Fleet{World: w, Mocap: aerial.NewMocap(w), bodies: make([]driver.Body, len(w.Robots)+1)}
	f.Unreachable, f.Unheard = make([]bool, len(w.Robots)), make([]bool, len(w.Robots))
	for i := range w.Robots {
		f.Autopilots = append(f.Autopilots, newAutopilot(kind, uint8(i+1), w.Robots[i].Airframe))
	}
	return f
}

// Connect opens a link for each robot, at the addresses in the robots' order. The caller must Close the fleet.
func (f *Fleet) Connect(addresses []string) ([]*link.Link, error) {
	var links []*link.Link
	for i, a := range f.Autopilots {
		l, err := link.Open(addresses[i], a.address)
		if err != nil {
			return nil, err
		}
		_, isPX4 := a.firmware.(*px4)
		links, f.ports = append(links, l), append(f.ports, port{Link: l, faithful: isPX4 && strings.HasPrefix(l.String(), "udpin:")})
	}
	return links, nil
}

// Close ends the links.
func (f *Fleet) Close() error {
	for _, p := range f.ports {
		p.Close()
	}
	return nil
}

// Advance runs until now, and returns the latest sample of each robot and then of the payload,
// which is valid until the next call.
func (f *Fleet) Advance(now time.Duration) []driver.Body {
	for i := range f.ports {
		p := &f.ports[i]
		for _, received := range p.Receive() {
			if p.faithful && p.partner == nil {
				p.partner = received.From
			}
			f.send(i, received.Frame)
		}
	}
	for f.Time() < now.Seconds()-aerial.Tick/2 {
		f.step()
		if frame, arrived := f.Mocap.Poll(); arrived {
			f.see(append(frame.Robots, frame.Payload))
		}
	}
	return f.bodies
}

// Faults are those of the tracker.
func (f *Fleet) Faults() *sim.Faults { return &f.Mocap.Faults }

func (f *Fleet) see(sightings []sim.Sighting) {
	at := time.Duration(f.Time() * float64(time.Second))
	for i, s := range sightings {
		if s.Seen {
			f.bodies[i] = s.Body(at)
		}
	}
}

func (f *Fleet) step() {
	for len(f.underWay) > 0 && f.underWay[0].due <= f.Time() {
		f.Autopilots[f.underWay[0].robot].receive(f.underWay[0].frame)
		f.underWay = f.underWay[1:]
	}
	for i, a := range f.Autopilots {
		f.Robots[i].Command = a.step(f.IMU(i), f.Robots[i].Position.Z)
		if f.ports != nil && !f.Unreachable[i] && !f.Unheard[i] {
			for _, message := range a.outbox {
				f.ports[i].write(message)
			}
		}
		a.outbox = a.outbox[:0]
	}
	f.Step()
}

func (f *Fleet) send(robot int, frame wire.Frame) {
	if !f.Unreachable[robot] {
		f.underWay = append(f.underWay, delivery{f.Time() + uplinkDelay, robot, frame})
	}
}
