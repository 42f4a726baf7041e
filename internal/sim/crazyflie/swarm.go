package crazyflie

import (
	"math"

	"pcdbcbs/internal/sim/aerial"
)

// Swarm is a world whose robots run Crazyflie firmware. As Crazyswarm2's server does, it
// broadcasts every motion-capture frame to them.
type Swarm struct {
	*aerial.World
	Mocap       *aerial.Mocap
	Crazyflies  []*Firmware
	Unreachable []bool // set an entry to cut that robot's radio link

	delay    float64
	underWay []packet
}

type packet struct {
	due     float64
	robot   int
	deliver func(*Firmware)
}

// NewSwarm boots the world's robots, with stock firmware or with the authors' payload firmware.
// Each carries a single marker.
func NewSwarm(w *aerial.World, payloadFirmware bool) *Swarm {
	s := &Swarm{World: w, Mocap: aerial.NewMocap(w), Unreachable: make([]bool, len(w.Robots)), delay: w.Dice.Within(w.Disturbances.RadioDelay)}
	s.Mocap.SingleMarkers = true
	for i := range w.Robots {
		s.Crazyflies = append(s.Crazyflies, New(w.Team, i, payloadFirmware))
		w.Robots[i].MostForce = math.Inf(1) // it depends on the battery, which the firmware knows
	}
	return s
}

// RadioDelay is the time that a packet takes in this swarm, in seconds.
func (s *Swarm) RadioDelay() float64 { return s.delay }

// Send has one robot receive a packet after the radio's delay. A lost packet is sent again, and
// those behind it wait.
func (s *Swarm) Send(robot int, deliver func(*Firmware)) {
	const retryTime = 0.002
	due := s.arrival()
	if s.lost() {
		due += retryTime
	}
	s.underWay = append(s.underWay, packet{due, robot, deliver})
}

// Broadcast has every robot receive a packet after the radio's delay, unless it misses it.
func (s *Swarm) Broadcast(deliver func(*Firmware)) {
	due := s.arrival()
	for robot := range s.Crazyflies {
		if !s.lost() {
			s.underWay = append(s.underWay, packet{due, robot, deliver})
		}
	}
}

func (s *Swarm) arrival() float64 {
	return s.Time() + s.delay + s.Dice.UpTo(s.Disturbances.RadioJitter)
}

func (s *Swarm) lost() bool { return s.Dice.Float64() < s.Disturbances.RadioLoss }

// Step advances by one Tick, and returns the frame that reached the host in it, if one did.
func (s *Swarm) Step() (aerial.Frame, bool) {
	frame, arrived := s.Mocap.Poll()
	if arrived {
		s.Broadcast(func(c *Firmware) { c.hear(frame) })
	}
	delivered := 0
	for ; delivered < len(s.underWay) && s.underWay[delivered].due <= s.Time(); delivered++ {
		if p := s.underWay[delivered]; !s.Unreachable[p.robot] {
			p.deliver(s.Crazyflies[p.robot])
		}
	}
	if delivered > 0 {
		s.underWay = append(s.underWay[:0], s.underWay[delivered:]...)
	}
	for i, crazyflie := range s.Crazyflies {
		imu := s.RawIMU(i)
		s.Robots[i].Command = crazyflie.Step(&imu)
	}
	s.World.Step()
	return frame, arrived
}

func (c *Firmware) hear(f aerial.Frame) {
	for i, robot := range f.Robots {
		if robot.Seen {
			c.HearRobot(i, robot.Position, robot.Attitude)
		}
	}
	if f.Payload.Seen {
		c.HearPayload(f.Payload.Position)
	}
}
