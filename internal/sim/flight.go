package sim

import (
	"maps"
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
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
	// AsPublished flies the payload controller as its authors did: with their gains and no [control.Escort].
	AsPublished bool
}

// Snapshot is one instant of a flight.
type Snapshot struct {
	Time            float64 // since the plan began
	Planned, Actual r3.Vec  // the payload's position
	Gap             Gap     // also to the floor
	Energy          float64 // used so far, J
	Robots          []problem.Pose
}

// Poses returns where the robots truly are.
func (w *World) Poses() []problem.Pose {
	poses := make([]problem.Pose, len(w.Robots))
	for i := range poses {
		poses[i] = problem.Pose{Position: w.Robots[i].Position, Orientation: w.Robots[i].Attitude}
	}
	return poses
}

// Fly flies once, and calls watch 100 times in each simulated second. Collisions do not end the
// flight. Several flights may run at once.
func (f *Flight) Fly(seed uint64, watch func(Snapshot)) {
	team := f.Problem.Team.(*problem.Multirotors)
	reference, h := control.NewReference(team, f.Plan), f.airborne(team, seed)
	ticksPerSetpoint := int(math.Round(1 / (StreamRate(f.Controller) * Tick)))
	for tick := -int(HoverBefore / Tick); float64(tick)*Tick <= reference.Duration()+HoverAfter; tick++ {
		if tick%ticksPerFrame == 0 {
			now := float64(tick) * Tick
			wanted := reference.At(now)
			gap := h.ClearanceInFlight(f.Problem.Obstacles)
			watch(Snapshot{now, wanted.Payload.Position, h.Payload.Position, gap, h.Energy, h.Poses()})
			if h.correct(&wanted); tick%ticksPerSetpoint == 0 {
				h.stream(&wanted)
			}
		}
		h.step()
	}
}

// StreamRate is how often the host sends setpoints for a controller, in Hz.
func StreamRate(c control.Controller) float64 {
	if c == control.PayloadController {
		return 100 // as the authors did; one broadcast serves all
	}
	return 50
}

// host does for a swarm what the Crazyflie driver does.
type host struct {
	*Swarm
	controller control.Controller
	escort     *control.Escort // nil as published
	fixes      []control.Fix
}

func (h *host) byPayload() bool { return h.controller == control.PayloadController }

// airborne returns the host of a swarm that hovers at the plan's start.
func (f *Flight) airborne(team *problem.Multirotors, seed uint64) *host {
	h := &host{controller: f.Controller}
	h.Swarm = NewSwarm(NewWorld(team, f.Floor, f.Disturbances, seed), h.byPayload())
	h.Place(f.Plan.States[0])
	hover := control.Hover(team, f.Plan.States[0])
	if !f.AsPublished {
		h.escort = control.NewEscort(team)
		h.escort.Settle(&hover)
	}
	for i, c := range h.Crazyflies {
		if h.byPayload() { // which knows no other heading, so no team hovers under it with one
			h.Robots[i].Attitude = control.Attitude(control.AxesOf(h.Robots[i].Attitude).Z, 0)
		}
		h.fixes = append(h.fixes, control.Fix{Position: h.Robots[i].Position})
		for j := range h.Robots {
			c.HearRobot(j, h.Robots[j].Position, quat.Number{})
		}
		c.HearPayload(h.Payload.Position)
		parameters := c.Parameters()
		settings := f.Controller.Parameters(h.Robots[i].airframe)
		if f.AsPublished {
			c.UsePublishedGains()
		} else {
			maps.Copy(settings, control.FilterParameters(1))
			settings["ctrlMel.massThrust"] = h.Robots[i].airframe.Platform().MassThrust()
		}
		for name, value := range settings {
			*parameters[name] = value
		}
		axes := control.AxesOf(h.Robots[i].Attitude)
		c.WakeInFlight(axes.Yaw())
		imu := h.rawIMU(i)
		c.Step(&imu) // switches the controller while the motors are off
		h.packet(&hover, i)(c)
	}
	return h
}

func (h *host) step() {
	frame, _ := h.Step() // which has no robots unless it has arrived
	for i, robot := range frame.Robots {
		if robot.Seen {
			h.fixes[i] = control.Fix{Position: robot.Position, Fresh: true}
		}
	}
}

func (h *host) correct(wanted *control.TeamSetpoint) {
	if h.escort != nil {
		h.escort.Correct(wanted, h.fixes, h.controller, ticksPerFrame*Tick)
	}
	for i := range h.fixes {
		h.fixes[i].Fresh = false
	}
}

func (h *host) stream(wanted *control.TeamSetpoint) {
	if h.byPayload() {
		h.Broadcast(h.packet(wanted, 0))
		return
	}
	for i := range wanted.Robots {
		h.Send(i, h.packet(wanted, i))
	}
}

func (h *host) packet(wanted *control.TeamSetpoint, robot int) func(*control.Crazyflie) {
	if !h.byPayload() {
		return func(c *control.Crazyflie) { c.FullState(wanted.Robots[robot].Setpoint) }
	}
	return func(c *control.Crazyflie) {
		c.FullState(control.Setpoint{Motion: wanted.Payload})
		for i := range wanted.Robots {
			c.CableState(i, wanted.Robots[i].Cable)
		}
	}
}
