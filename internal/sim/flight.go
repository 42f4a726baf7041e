package sim

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/control"
	"pcdbcbs/planner/problem"
)

// The times for which a [Flight] hovers before and after the plan, in seconds.
const (
	HoverBefore = 2.0
	HoverAfter  = 1.0
)

// Flight is a plan flown by Crazyflies whose host streams its setpoints.
type Flight struct {
	Problem      *problem.Problem // of multirotors
	Plan         *problem.Plan
	Floor        float64
	Controller   control.Controller
	Disturbances Disturbances
}

// Snapshot is one instant of a flight.
type Snapshot struct {
	Time            float64 // since the plan began
	Planned, Actual r3.Vec  // the payload's position
	Gap             Gap     // also to the floor
	Energy          float64 // used so far, J
}

// Fly flies once, and calls watch 100 times in each simulated second. Collisions do not end the
// flight. Several flights may run at once.
func (f *Flight) Fly(seed uint64, watch func(Snapshot)) {
	team := f.Problem.Team.(*problem.Multirotors)
	reference, waiting := control.NewReference(team, f.Plan), control.Hover(team, f.Plan.States[0])
	s := f.airborne(team, &waiting, seed)
	ticksPerSetpoint := int(math.Round(1 / (StreamRate(f.Controller) * Tick)))
	for tick := -int(HoverBefore / Tick); float64(tick)*Tick <= reference.Duration()+HoverAfter; tick++ {
		if tick%ticksPerFrame == 0 {
			now, wanted := float64(tick)*Tick, waiting
			if tick >= 0 {
				wanted = reference.At(now)
			}
			if tick%ticksPerSetpoint == 0 {
				f.stream(s, &wanted)
			}
			gap, below := s.Clearance(f.Problem.Obstacles), s.headroom()
			gap.keep(below.Distance, below.a, below.b)
			watch(Snapshot{now, wanted.Payload.Position, s.Payload.Position, gap, s.Energy})
		}
		s.Step()
	}
}

// StreamRate is how often the host sends setpoints for a controller, in Hz.
func StreamRate(c control.Controller) float64 {
	if c == control.PayloadController {
		return 100 // as the authors did; one broadcast serves all
	}
	return 50
}

// airborne returns a swarm that hovers at the plan's start.
func (f *Flight) airborne(team *problem.Multirotors, hover *control.TeamSetpoint, seed uint64) *Swarm {
	s := NewSwarm(NewWorld(team, f.Floor, f.Disturbances, seed), f.Controller == control.PayloadController)
	s.Place(f.Plan.States[0])
	for i, c := range s.Crazyflies {
		for j := range s.Robots {
			c.HearRobot(j, s.Robots[j].Position)
		}
		c.HearPayload(s.Payload.Position)
		parameters := c.Parameters()
		for name, value := range f.Controller.Parameters() {
			*parameters[name] = value
		}
		imu := s.IMU(i)
		c.Step(&imu) // switches the controller while the motors are off
		f.packet(hover, i)(c)
	}
	return s
}

func (f *Flight) stream(s *Swarm, wanted *control.TeamSetpoint) {
	if f.Controller == control.PayloadController {
		s.Broadcast(f.packet(wanted, 0))
		return
	}
	for i := range wanted.Robots {
		s.Send(i, f.packet(wanted, i))
	}
}

func (f *Flight) packet(wanted *control.TeamSetpoint, robot int) func(*control.Crazyflie) {
	if f.Controller != control.PayloadController {
		return func(c *control.Crazyflie) { c.FullState(wanted.Robots[robot].Setpoint) }
	}
	return func(c *control.Crazyflie) {
		c.FullState(control.Setpoint{Motion: wanted.Payload})
		for i := range wanted.Robots {
			c.CableState(i, wanted.Robots[i].Cable)
		}
	}
}
