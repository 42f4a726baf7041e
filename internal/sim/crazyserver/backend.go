package crazyserver

import (
	"slices"
	"time"

	"gonum.org/v1/gonum/num/quat"

	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/sim/crazyflie"
)

// Backend is which of Crazyswarm2's servers a [Server] behaves as.
type Backend int

const (
	// CPP broadcasts, and lists every parameter of every robot.
	CPP Backend = iota
	// CFLib is the Python server as shipped. It has no broadcasts, and lists a parameter once it has been set.
	CFLib
	// QueryingCFLib runs with query_all_values_on_connect, and so lists every parameter.
	QueryingCFLib
)

// These are cflib's.
const (
	pingPeriod               = 100 * time.Millisecond
	poseDepth, setpointDepth = 1, 10 // of its subscriptions
)

// Packets counts what the radio has sent so far.
func (s *Server) Packets() int {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.radio.sent
}

// packets returns those that it takes to reach a robot, or [All].
func (s *Server) packets(robot int, deliver func(*crazyflie.Firmware)) (packets []func()) {
	if robot == All && s.config.Backend == CPP {
		return []func(){func() { s.Swarm.Broadcast(deliver) }}
	}
	for i := range s.Swarm.Crazyflies {
		if robot == i || robot == All {
			packets = append(packets, func() { s.Swarm.Send(i, deliver) })
		}
	}
	return packets
}

// stream sends a setpoint. cflib has no topic for one to [All].
func (s *Server) stream(robot int, deliver func(*crazyflie.Firmware)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.config.Backend == CPP {
		s.radio.send(s.packets(robot, deliver)...)
	} else if robot != All {
		s.radio.receive(2*robot, setpointDepth, s.packets(robot, deliver))
	}
}

// writer is the parameters that wait for one robot behind cflib, which awaits the answer to each
// before it sends the next. Other packets overtake them.
type writer struct {
	waiting []func()
	free    time.Duration // when the last was answered
}

// write sends a parameter to a robot, or to [All].
func (s *Server) write(robot int, deliver func(*crazyflie.Firmware)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.config.Backend == CPP {
		s.radio.send(s.packets(robot, deliver)...)
		return
	}
	for i := range s.writers {
		if robot == i || robot == All {
			s.writers[i].waiting = append(s.writers[i].waiting, s.packets(i, deliver)...)
		}
	}
}

func (s *Server) writeNext() {
	for i := range s.writers {
		if w := &s.writers[i]; len(w.waiting) > 0 && s.now >= w.free {
			w.free = s.now + time.Duration(s.latency()*float64(time.Second))
			s.radio.send(w.waiting[0])
			w.waiting = w.waiting[1:]
		}
	}
}

// latency is what the server would measure, in seconds.
func (s *Server) latency() float64 { return s.Swarm.RadioDelay() + s.radio.backlog() }

// forward puts a frame of motion capture on the radio. The swarm has delivered it once already, so
// a full radio holds up only the other packets.
func (s *Server) forward(frame aerial.Frame) {
	if s.config.Backend == CPP {
		s.frames++
		s.radio.preempt(broadcasts(frame))
		return
	}
	// cflib subscribes once for each robot, and each subscription tells every robot its position.
	for subscription := range frame.Robots {
		var message []func()
		for i, robot := range frame.Robots {
			if robot.Seen && subscription == 0 {
				message = append(message, func() {})
			} else if robot.Seen {
				message = append(message, s.packets(i, func(c *crazyflie.Firmware) { c.HearRobot(i, robot.Position, robot.Attitude) })...)
			}
		}
		s.radio.receive(2*subscription+1, poseDepth, message)
	}
}

// broadcasts counts a frame's packets, each of which holds two poses or four positions.
func broadcasts(frame aerial.Frame) int {
	poses, positions := 0, 0
	for _, body := range append(slices.Clone(frame.Robots), frame.Payload) {
		if body.Seen && body.Attitude == (quat.Number{}) {
			positions++
		} else if body.Seen {
			poses++
		}
	}
	return (poses+1)/2 + (positions+3)/4
}

func (s *Server) ping() {
	if s.config.Backend != CPP && s.now%pingPeriod == 0 {
		s.radio.preempt(len(s.Swarm.Crazyflies))
	}
}

// enabled names a parameter that only the Python servers have, as they declare all of crazyflies.yaml.
func enabled(robot string) string { return "robots." + robot + ".enabled" }

// Declared is the server's list of parameters, for robots of these names.
func (s *Server) Declared(names []string) (declared []string) {
	for i, robot := range names {
		parameters := s.Parameters(i)
		s.mutex.Lock()
		for name := range parameters {
			if s.config.Backend != CFLib || s.accepted[i][name] {
				declared = append(declared, robot+".params."+name)
			}
		}
		s.mutex.Unlock()
		if s.config.Backend != CPP {
			declared = append(declared, enabled(robot))
		}
	}
	return declared
}

// Accept is the server's reply to a request to set a robot's parameter. [Server.SetParameter] sends it.
func (s *Server) Accept(robot int, name string) bool {
	_, has := s.Parameters(robot)[name]
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.accepted[robot][name] = has
	return has
}
