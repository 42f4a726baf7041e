package autopilot

import (
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/mavlink/offboard"
	"pcdbcbs/internal/driver/mavlink/wire"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/team/multirotor"
	"pcdbcbs/planner/problem"
)

const (
	hostTick = 10 * time.Millisecond
	// windUp is the unwatched hover in which the controllers' integrals take up the load, as they
	// do during a take-off.
	windUp = 6 * time.Second
)

// Fly flies once with a kind of autopilot, to which a host streams poses and setpoints as the driver
// does by default. It calls watch 100 times in each simulated second.
func Fly(flight *aerial.Flight, kind string, seed uint64, watch func(sim.Snapshot)) {
	team, start := multirotor.Of(flight.Team), flight.Plan.States[0]
	reference, waiting := team.Reference(flight.Plan), team.Hover(start)
	f := NewFleet(aerial.NewWorld(flight.Team, flight.Floor, flight.Disturbances, seed), kind)
	f.Place(start)
	guides := make([]offboard.Guide, team.Size())
	for i, a := range f.Autopilots {
		a.wakeInFlight(&f.Robots[i], waiting.Robots[i].Setpoint)
		guides[i] = offboard.Guide{Mass: team.Robots[i].Mass, Gains: offboard.StockGains()}
		guides[i].Autopilot, _ = a.firmware.heartbeat()
	}

	for now := time.Duration(0); ; now += hostTick {
		bodies, wanted := f.Advance(now), waiting
		t := (now - windUp).Seconds() - aerial.HoverBefore
		if t > reference.Duration()+aerial.HoverAfter {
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
				robot.Acceleration = robot.Own(guides[i].Mass)
				setpoint := driver.RobotSetpoint{Motion: robot.Motion, Yaw: robot.Yaw, Force: robot.Cable.Force}
				f.send(i, wire.Frame{Message: guides[i].Target(now, setpoint)})
			}
		}
		if now >= windUp {
			watch(f.Snapshot(t, wanted.Payload.Position, sim.During(flight.Plan, flight.Obstacles, t)))
		}
	}
}

// wakeInFlight skips the take-off: the vehicle knows where it is, and follows a hover's setpoint.
func (a *Autopilot) wakeInFlight(robot *aerial.Robot, hover control.Setpoint) {
	a.origin, a.headingFix, a.posed, a.valid = &wire.Place{}, -bootHeading, true, true
	a.estimate.Attitude = robot.Attitude
	a.estimate.correct(robot.Position)
	a.firmware.switchTo(guided)
	a.armed, a.landed = true, false
	a.firmware.follow(control.Setpoint{Motion: control.Motion{Position: hover.Position}, Yaw: hover.Yaw})
	if c, ok := a.firmware.(*arduPilot); ok {
		c.path.Position, c.integral.Z = robot.Position, problem.Gravity+hover.Acceleration.Z
	}
}
