package autopilot

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/mavlink/offboard"
	"pcdbcbs/internal/driver/mavlink/wire"
	"pcdbcbs/internal/sim"
	"pcdbcbs/planner/problem"
)

const (
	hostTick = 10 * time.Millisecond
	// windUp is the unwatched hover in which the controllers' integrals take up the load, as they
	// do during a take-off.
	windUp = 6 * time.Second
)

// Fly is [sim.Flight.Fly] for a kind of autopilot, to which a host streams poses and setpoints as
// the driver does by default. The flight's Controller is not used.
func Fly(flight *sim.Flight, kind string, seed uint64, watch func(sim.Snapshot)) {
	team, start := flight.Problem.Team.(*problem.Multirotors), flight.Plan.States[0]
	reference, waiting := control.NewReference(team, flight.Plan), control.Hover(team, start)
	f := NewFleet(sim.NewWorld(team, flight.Floor, flight.Disturbances, seed), kind)
	f.Place(start)
	guides := make([]offboard.Guide, team.Size())
	for i, a := range f.Autopilots {
		a.wakeInFlight(&f.Robots[i], waiting.Robots[i].Setpoint)
		guides[i] = offboard.Guide{Mass: team.Robots[i].Mass, Gains: offboard.StockGains()}
		guides[i].Autopilot, _ = a.firmware.heartbeat()
	}

	for now := time.Duration(0); ; now += hostTick {
		bodies, wanted := f.Advance(now), waiting
		t := (now - windUp).Seconds() - sim.HoverBefore
		if t > reference.Duration()+sim.HoverAfter {
			return
		}
		if t >= 0 {
			wanted = reference.At(t)
		}
		if now%(2*hostTick) == 0 {
			for i, robot := range wanted.Robots {
				if bodies[i].Fresh(now, hostTick) {
					f.send(i, wire.Frame{Message: offboard.Pose(bodies[i].At, bodies[i].Pose)})
				}
				robot.Acceleration = r3.Sub(robot.Acceleration, r3.Scale(1/guides[i].Mass, robot.Cable.Force))
				setpoint := driver.RobotSetpoint{Motion: driver.Motion(robot.Motion), Yaw: robot.Yaw, Force: robot.Cable.Force}
				f.send(i, wire.Frame{Message: guides[i].Target(now, setpoint)})
			}
		}
		if now >= windUp {
			watch(sim.Snapshot{
				Time: t, Planned: wanted.Payload.Position, Actual: f.Payload.Position, Robots: f.Poses(),
				Gap: f.ClearanceInFlight(flight.Problem.Obstacles), Energy: f.Energy,
			})
		}
	}
}

// wakeInFlight skips the take-off: the vehicle knows where it is, and follows a hover's setpoint.
func (a *Autopilot) wakeInFlight(robot *sim.Robot, hover control.Setpoint) {
	a.origin, a.headingFix, a.posed, a.valid = &wire.Place{}, -bootHeading, true, true
	a.estimate.Attitude = robot.Attitude
	a.estimate.Correct(robot.Position)
	a.firmware.switchTo(guided)
	a.armed, a.landed = true, false
	a.firmware.follow(control.Setpoint{Motion: control.Motion{Position: hover.Position}, Yaw: hover.Yaw})
	if c, ok := a.firmware.(*arduPilot); ok {
		c.path.Position, c.integral.Z = robot.Position, problem.Gravity+hover.Acceleration.Z
	}
}
