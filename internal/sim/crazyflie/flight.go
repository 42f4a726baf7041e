package crazyflie

import (
	"maps"
	"math"

	"gonum.org/v1/gonum/num/quat"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/escort"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/team/multirotor"
)

// Fly flies once, and calls watch 100 times in each simulated second. Collisions do not end the
// flight, and several may run at once. asPublished flies the payload controller as its authors did:
// with their gains and no escort.
func Fly(f *aerial.Flight, controller firmware.Controller, asPublished bool, seed uint64, watch func(sim.Snapshot)) {
	reference, h := multirotor.Of(f.Team).Reference(f.Plan), Airborne(f, controller, asPublished, seed)
	for tick := -int(aerial.HoverBefore / aerial.Tick); float64(tick)*aerial.Tick <= reference.Duration()+aerial.HoverAfter; tick += aerial.TicksPerFrame {
		now := float64(tick) * aerial.Tick
		wanted := reference.At(now)
		watch(h.Snapshot(now, wanted.Payload.Position, sim.During(f.Plan, f.Obstacles, now)))
		h.Follow(wanted)
	}
}

// Follow implements [aerial.Host].
func (h *host) Follow(wanted control.TeamSetpoint) {
	ticksPerSetpoint := int(math.Round(1 / (escort.StreamRate(h.controller) * aerial.Tick)))
	if h.correct(&wanted); h.ticks%ticksPerSetpoint == 0 {
		h.stream(&wanted)
	}
	for range aerial.TicksPerFrame {
		h.step()
		h.ticks++
	}
}

// host does for a swarm what the Crazyflie driver does.
type host struct {
	*Swarm
	controller firmware.Controller
	escort     *escort.Escort // nil as published
	fixes      []escort.Fix
	ticks      int
}

func (h *host) byPayload() bool { return h.controller == firmware.Payload }

// Airborne returns the host of a swarm that hovers at the plan's start.
func Airborne(f *aerial.Flight, controller firmware.Controller, asPublished bool, seed uint64) aerial.Host {
	team, h := f.Team, &host{controller: controller}
	h.Swarm = NewSwarm(aerial.NewWorld(team, f.Floor, f.Disturbances, seed), h.byPayload())
	h.Place(f.Plan.States[0])
	hover := multirotor.Of(team).Hover(f.Plan.States[0])
	if !asPublished {
		h.escort = escort.New(team)
		h.escort.Settle(&hover)
	}
	for i, c := range h.Crazyflies {
		if h.byPayload() { // which knows no other heading, so no team hovers under it with one
			h.Robots[i].Attitude = control.Attitude(control.AxesOf(h.Robots[i].Attitude).Z, 0)
		}
		h.fixes = append(h.fixes, escort.Fix{Position: h.Robots[i].Position})
		for j := range h.Robots {
			c.HearRobot(j, h.Robots[j].Position, quat.Number{})
		}
		c.HearPayload(h.Payload.Position)
		settings := escort.Parameters(controller, h.Robots[i].Airframe)
		if asPublished {
			c.UsePublishedGains()
		} else {
			maps.Copy(settings, escort.FilterParameters(1))
			settings["ctrlMel.massThrust"] = firmware.PlatformOf(h.Robots[i].Airframe).MassThrust()
		}
		c.set(settings)
		axes := control.AxesOf(h.Robots[i].Attitude)
		c.WakeInFlight(axes.Yaw())
		imu := h.RawIMU(i)
		c.Step(&imu) // switches the controller while the motors are off
		h.packet(&hover, i)(c)
	}
	return h
}

func (h *host) step() {
	frame, _ := h.Step() // which has no robots unless it has arrived
	for i, robot := range frame.Robots {
		if robot.Seen {
			h.fixes[i] = escort.Fix{Position: robot.Position, Fresh: true}
		}
	}
}

func (h *host) correct(wanted *control.TeamSetpoint) {
	if h.escort != nil {
		h.escort.Correct(wanted, h.fixes, h.controller, aerial.TicksPerFrame*aerial.Tick)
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

func (h *host) packet(wanted *control.TeamSetpoint, robot int) func(*Firmware) {
	if !h.byPayload() {
		return func(c *Firmware) { c.FullState(wanted.Robots[robot].Setpoint) }
	}
	return func(c *Firmware) {
		c.FullState(control.Setpoint{Motion: wanted.Payload})
		for i := range wanted.Robots {
			c.CableState(i, wanted.Robots[i].Cable)
		}
	}
}
