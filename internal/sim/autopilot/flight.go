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
	h, reference := airborne(flight, kind, seed), multirotor.Of(flight.Team).Reference(flight.Plan)
	for t := -aerial.HoverBefore; t <= reference.Duration()+aerial.HoverAfter; t = (h.now - windUp).Seconds() - aerial.HoverBefore {
		wanted := h.waiting
		if t >= 0 {
			wanted = reference.At(t)
		}
		h.Follow(wanted)
		watch(h.Snapshot(t, wanted.Payload.Position, sim.During(flight.Plan, flight.Obstacles, t)))
	}
}

type host struct {
	*Fleet
	guides  []offboard.Guide
	waiting control.TeamSetpoint
	now     time.Duration // of the next tick
}

// Airborne returns the host of a fleet that hovers at the plan's start.
func Airborne(flight *aerial.Flight, kind string, seed uint64) aerial.Host {
	return airborne(flight, kind, seed)
}

func airborne(flight *aerial.Flight, kind string, seed uint64) *host {
	team, start := multirotor.Of(flight.Team), flight.Plan.States[0]
	h := &host{Fleet: NewFleet(aerial.NewWorld(flight.Team, flight.Floor, flight.Disturbances, seed), kind), waiting: team.Hover(start)}
	h.Place(start)
	for i, a := range h.Autopilots {
		a.wakeInFlight(&h.Robots[i], h.waiting.Robots[i].Setpoint)
		h.guides = append(h.guides, offboard.Guide{Mass: team.Robots[i].Mass, Gains: offboard.StockGains()})
		h.guides[i].Autopilot, _ = a.firmware.heartbeat()
	}
	for h.now < windUp {
		h.Follow(h.waiting)
	}
	return h
}

// Follow implements [aerial.Host].
func (h *host) Follow(wanted control.TeamSetpoint) {
	bodies := h.Advance(h.now)
	for i := 0; i < len(wanted.Robots) && h.now%(2*hostTick) == 0; i++ {
		robot := wanted.Robots[i]
		if bodies[i].Fresh(h.now, hostTick) {
			h.send(i, wire.Frame{Message: offboard.Pose(bodies[i].At, bodies[i].Pose)})
		}
		robot.Acceleration = robot.Own(h.guides[i].Mass)
		setpoint := driver.RobotSetpoint{Motion: robot.Motion, Yaw: robot.Yaw, Force: robot.Cable.Force}
		h.send(i, wire.Frame{Message: h.guides[i].Target(h.now, setpoint)})
	}
	h.now += hostTick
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
