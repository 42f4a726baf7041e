// Package crazyserver stands in for Crazyswarm2's server, with simulated Crazyflies behind it. A
// [Server] takes the server's messages in simulated time, and [Open] offers it on ROS 2.
package crazyserver

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/sim/crazyflie"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/usermap"
	"pcdbcbs/planner/problem"
)

// All stands for a robot's number in a broadcast.
const All = -1

const (
	statusPeriod = time.Second
	fullVoltage  = 4.15
	emptyVoltage = 3.5 // at rest
	voltageSag   = 0.45
	lowVoltage   = 3.2
	// defaultMassShare is the firmware's default mass over that of a Crazyflie with markers.
	defaultMassShare = 0.029 / 0.034
)

// Config describes the robots and their room.
type Config struct {
	Problem         *problem.Problem // of multirotors
	Floor           float64
	PayloadFirmware bool
	Disturbances    aerial.Disturbances
	Seed            uint64
	FlightTime      time.Duration // that a battery lasts; zero is for ever
	Backend         Backend
	WholePoses      bool    // motion capture sees the robots' attitudes, and not single markers
	Screened        bool    // only sightings reach the server
	PacketLimit     float64 // per second, of the one radio that all robots share; zero is none
}

// Server is a team that stands on the floor below its problem's start, with slack cables. The
// robots have no addresses: each takes the radio id that its parameter ctrlLeeP.ap<i>id gives it.
// The methods are safe for concurrent use, and the fields are not.
type Server struct {
	Swarm   *crazyflie.Swarm
	Charge  []float64 // of each battery, from 1 to 0
	Nearest kind.Gap  // the least clearance so far

	config   Config
	mutex    sync.Mutex
	now      time.Duration
	bodies   []driver.Body
	statuses []*msgs.Status
	frames   uint32  // of motion capture that were broadcast since the last status
	ids      []uint8 // on the radio
	radio    radio
	writers  []writer
	accepted []map[string]bool // each robot's parameters that have been set
}

// New boots the robots.
func New(c Config) *Server {
	team := c.Problem.Team.(*problem.Multirotors)
	world := aerial.NewWorld(team, c.Floor, c.Disturbances, c.Seed)
	world.Stand(c.Problem.Start)
	s := &Server{
		Swarm: crazyflie.NewSwarm(world, c.PayloadFirmware), Charge: slices.Repeat([]float64{1}, team.Size()), Nearest: kind.Gap{Distance: math.Inf(1)},
		config: c, bodies: make([]driver.Body, team.Size()+1), statuses: make([]*msgs.Status, team.Size()), ids: make([]uint8, team.Size()),
	}
	s.writers = make([]writer, team.Size())
	s.radio.limit, s.Swarm.Mocap.SingleMarkers = c.PacketLimit, !c.WholePoses
	if c.Screened {
		s.Swarm.Mocap.Screen = new(sighting.Screen)
	}
	for range team.Size() {
		s.accepted = append(s.accepted, map[string]bool{})
	}
	// The firmware knows nothing of the scene, so a host that does not set the mass finds out.
	for _, robot := range s.Swarm.Crazyflies {
		for _, name := range []string{"ctrlMel.mass", "ctrlLee.mass"} {
			*robot.Parameters()[name] *= defaultMassShare
		}
	}
	return s
}

// Advance runs until now, and returns the latest sample of each robot and of the payload.
func (s *Server) Advance(now time.Duration) []driver.Body {
	const tick = time.Duration(aerial.Tick * float64(time.Second))
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for ; s.now < now; s.now += tick {
		if frame, arrived := s.Swarm.Step(); arrived {
			s.see(frame)
			s.forward(frame)
		}
		s.ping()
		s.writeNext()
		s.radio.step()
		if s.now%statusPeriod == 0 {
			s.report()
		}
	}
	return slices.Clone(s.bodies)
}

// Faults are those of the tracker. Without a screen the robots hear whatever it sends, true or not.
func (s *Server) Faults() *sim.Faults { return &s.Swarm.Mocap.Faults }

func (s *Server) see(frame aerial.Frame) {
	for i, body := range append(slices.Clone(frame.Robots), frame.Payload) {
		if body.Seen {
			s.bodies[i] = body.Body(s.now)
		} else if body.Doubt != nil {
			s.bodies[i].Doubt = body.Doubt
		}
	}
	if screen := s.Swarm.Mocap.Screen; screen != nil { // the real one goes by the executor's state
		screen.InRun = slices.ContainsFunc(s.Swarm.Robots, func(r aerial.Robot) bool { return r.Command != [4]float64{} })
	}
	if gap := s.Swarm.Clearance(usermap.OffFloor(problem.Standing(s.config.Problem.Obstacles), s.config.Floor)); gap.Distance < s.Nearest.Distance {
		s.Nearest = gap
	}
}

func (s *Server) report() {
	for i, robot := range s.Swarm.Crazyflies {
		info := robot.SupervisorInfo()
		volts := emptyVoltage + (fullVoltage-emptyVoltage)*s.Charge[i]
		if info&firmware.Flying != 0 {
			volts -= voltageSag
			if s.config.FlightTime > 0 {
				s.Charge[i] = max(s.Charge[i]-statusPeriod.Seconds()/s.config.FlightTime.Seconds(), 0)
			}
		}
		robot.Volts = volts
		status := &msgs.Status{SupervisorInfo: info, BatteryVoltage: float32(volts), Rssi: 45, LatencyUnicast: uint16(math.Ceil(1000 * s.latency()))}
		// Only the broadcasts of motion capture are counted, and the status itself.
		status.NumTxBroadcast, status.NumTxUnicast, status.NumRxUnicast = s.frames, 1, 1
		status.NumRxBroadcast = uint32(math.Round(float64(s.frames) * (1 - s.config.Disturbances.RadioLoss)))
		if volts < lowVoltage && s.statuses[i] != nil && s.statuses[i].BatteryVoltage < lowVoltage {
			status.PmState = msgs.StatusPmStateLowPower
		}
		if !s.Swarm.Unreachable[i] {
			s.statuses[i] = status
		}
	}
	s.frames = 0
}

// Status is a robot's latest, or nil. It comes once a second, each time as a new message.
func (s *Server) Status(robot int) *msgs.Status {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.statuses[robot]
}

// Estimate is where a robot believes itself to be.
func (s *Server) Estimate(robot int) *msgs.PoseStamped {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	state := s.Swarm.Crazyflies[robot].Estimate()
	return &msgs.PoseStamped{Pose: msgs.NewPose(state.Position, state.Attitude)}
}

// Send has a robot, or [All], receive a packet over the radio.
func (s *Server) Send(robot int, packet func(*crazyflie.Firmware)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.radio.send(s.packets(robot, packet)...)
}

// FullState is the topic cmd_full_state.
func (s *Server) FullState(robot int, m *msgs.FullState) {
	attitude := control.AxesOf(m.Pose.Orientation.Number())
	setpoint := control.Setpoint{
		Motion: control.Motion{Position: m.Pose.Position.Vec(), Velocity: r3.Vec(m.Twist.Linear), Acceleration: r3.Vec(m.Acc)},
		Yaw:    attitude.Yaw(), Rates: r3.Vec(m.Twist.Angular),
	}
	s.stream(robot, func(c *crazyflie.Firmware) { c.FullState(setpoint) })
}

// CableStates is the topic all/cmd_des_cable_states, of which two cables fit a packet.
func (s *Server) CableStates(m *msgs.DesCableStates) {
	double := func(v msgs.Vector3f) r3.Vec { return r3.Vec{X: float64(v.X), Y: float64(v.Y), Z: float64(v.Z)} }
	for cables := range slices.Chunk(m.Cables, 2) {
		s.Send(All, func(c *crazyflie.Firmware) {
			for _, cable := range cables {
				if robot := slices.Index(s.ids, cable.ID); robot >= 0 {
					c.CableState(robot, control.CableSetpoint{Force: double(cable.MuRef), Rate: double(cable.QidRef)})
				}
			}
		})
	}
}

// Parameters returns a robot's firmware parameters with their present values. Some are listed as
// on a real robot and have no effect.
func (s *Server) Parameters(robot int) map[string]float64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	values := map[string]float64{"stabilizer.estimator": 2}
	for name, value := range s.Swarm.Crazyflies[robot].Parameters() {
		values[name] = *value
	}
	if s.config.PayloadFirmware {
		for i := range firmware.MaxPayloadTeam {
			maps.Copy(values, map[string]float64{fmt.Sprintf("ctrlLeeP.ap%did", i): 0, fmt.Sprintf("ctrlLeeP.ap%dl", i): -1})
		}
	}
	return values
}

// SetParameter sends one of [Server.Parameters].
func (s *Server) SetParameter(robot int, name string, value float64) {
	s.write(robot, func(c *crazyflie.Firmware) {
		if parameter := c.Parameters()[name]; parameter != nil {
			*parameter = value
		}
		if i := slices.Index(s.Swarm.Crazyflies, c); name == fmt.Sprintf("ctrlLeeP.ap%did", i) {
			s.ids[i] = uint8(value)
		}
	})
}
