package crazyflie

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/sim/simtest"
	"pcdbcbs/internal/team/multirotor"
	"pcdbcbs/planner/problem"
)

func (s *Swarm) run(seconds float64) {
	for range int(seconds / aerial.Tick) {
		s.Step()
	}
}

func (s *Swarm) tellAll(packet func(*Firmware)) {
	for i := range s.Robots {
		s.Send(i, packet)
	}
}

// hold streams the first robot a setpoint at 50 Hz.
func (s *Swarm) hold(at r3.Vec, seconds float64) {
	for range int(seconds * 50) {
		s.Send(0, func(c *Firmware) { c.FullState(control.Setpoint{Motion: control.Motion{Position: at}}) })
		s.run(0.02)
	}
}

func grounded(n int, payloadFirmware bool) *Swarm {
	w := aerial.NewWorld(simtest.Crazyflies(n), 0, aerial.Laboratory(), 3)
	var places []r3.Vec
	for i := range n {
		places = append(places, r3.Scale(0.5, simtest.Bearing(i, n)))
	}
	w.Ground(r3.Vec{}, places)
	s := NewSwarm(w, payloadFirmware)
	s.run(0.5)
	return s
}

// streaming returns one robot that hovers on streamed setpoints, on a slack cable.
func streaming(t *testing.T) *Swarm {
	s := grounded(1, false)
	s.hold(r3.Vec{Z: 0.3}, 3)
	simtest.WantNear(t, "the height", s.Robots[0].Position.Z, 0.3, 0.04)
	return s
}

func selectController(value float64) func(*Firmware) {
	return func(c *Firmware) { *c.Parameters()["stabilizer.controller"] = value }
}

func TestTheAuthorsFlightSequence(t *testing.T) {
	s := grounded(3, true)
	s.tellAll(func(c *Firmware) { c.Takeoff(0.9, 4) })
	s.run(5)
	simtest.WantNear(t, "the payload's height after take-off", s.Payload.Position.Z, 0.42, 0.08)
	s.tellAll(selectController(7))
	s.run(0.1)
	goal := r3.Vec{X: 0.3, Z: 0.6}
	s.tellAll(func(c *Firmware) { c.GoTo(goal, 0, 3, false) })
	s.run(8)
	simtest.WantNear(t, "the payload's distance from its goal", r3.Norm(r3.Sub(s.Payload.Position, goal)), 0, 0.12)
	s.tellAll(selectController(2))
	s.run(0.1)
	s.tellAll(func(c *Firmware) { c.Land(0.03, 3) })
	s.run(4)
	for i, r := range s.Robots {
		if !r.Grounded || r.Impact > 1 || r.Command != [4]float64{} {
			t.Errorf("robot %d is at %v with motors at %v, after an impact of %v m/s", i+1, r.Position, r.Command, r.Impact)
		}
	}
}

func TestStockFirmwareTakesThePayloadsSetpointForItsOwn(t *testing.T) {
	s := grounded(2, false)
	s.tellAll(func(c *Firmware) { c.Takeoff(0.9, 2) })
	s.run(3)
	s.tellAll(selectController(7))
	s.tellAll(func(c *Firmware) { c.GoTo(r3.Vec{Z: 0.6}, 0, 1, false) })
	s.run(2)
	if gap := s.Clearance(nil); gap.Distance > 0 {
		t.Errorf("%v are still %v m apart", gap, gap.Distance)
	}
}

func TestSetpointsTimeOut(t *testing.T) {
	s := streaming(t)
	s.run(0.6)
	s.Robots[0].Velocity.X += 0.2
	s.run(1.2)
	if r := s.Robots[0]; r.Position.X < 0.1 || math.Abs(r.Position.Z-0.3) > 0.05 {
		t.Errorf("the robot is at %v; it should have drifted at its height", r.Position)
	}
	s.hold(r3.Vec{Z: 0.3}, 3)
	simtest.WantNear(t, "x after setpoints resume", s.Robots[0].Position.X, 0, 0.05)

	s.run(2.1)
	s.hold(r3.Vec{Z: 0.3}, 1)
	if info := s.Crazyflies[0].SupervisorInfo(); !s.Robots[0].Grounded || info&firmware.Locked == 0 || info&firmware.CanFly != 0 {
		t.Errorf("the robot is at %v with the status %b; it should be locked", s.Robots[0].Position, info)
	}
}

func TestLeavingTheStream(t *testing.T) {
	stop, land := (*Firmware).NotifySetpointsStop, func(c *Firmware) { c.Land(0.02, 2) }
	late := func(c *Firmware) {
		c.FullState(control.Setpoint{Motion: control.Motion{Position: r3.Vec{Z: 0.3}}})
	}
	type packets = []func(*Firmware)
	for name, test := range map[string]struct {
		packets packets
		falls   bool
	}{
		"stop alone":               {packets{stop}, true},
		"stop, then land":          {packets{stop, land}, false},
		"land, then stop":          {packets{land, stop}, false},
		"land alone":               {packets{land}, true}, // the stream still rules, and times out
		"one late setpoint":        {packets{stop, land, late}, true},
		"land, a setpoint, a stop": {packets{land, late, stop}, true},
		"emergency":                {packets{(*Firmware).Emergency, stop, land}, true},
		"disarm":                   {packets{func(c *Firmware) { c.Arm(false) }}, true},
	} {
		s := streaming(t)
		for _, packet := range test.packets {
			s.Send(0, packet)
		}
		s.run(3)
		if r := s.Robots[0]; !r.Grounded || (r.Impact > 1.5) != test.falls {
			t.Errorf("%s: the robot is at %v after an impact of %.2f m/s", name, r.Position, r.Impact)
		}
	}
}

func TestACutLinkStopsEveryPacket(t *testing.T) {
	s := grounded(2, false)
	s.Unreachable[1] = true
	s.tellAll(func(c *Firmware) { c.Takeoff(0.2, 1) })
	s.run(1)
	if s.Robots[0].Grounded || !s.Robots[1].Grounded {
		t.Errorf("the robots are at %v and %v", s.Robots[0].Position, s.Robots[1].Position)
	}
}

type flight struct {
	aerial.Flight
	controller  firmware.Controller
	asPublished bool
}

func (f *flight) Fly(seed uint64, watch func(sim.Snapshot)) {
	Fly(&f.Flight, f.controller, f.asPublished, seed, watch)
}

func hoverFlight(team *problem.Multirotors, c firmware.Controller, d aerial.Disturbances) *flight {
	state, action := simtest.Hovering(team)
	plan := &problem.Plan{Dt: team.Dt, States: slices.Repeat([][]float64{state}, 301), Actions: slices.Repeat([][]float64{action}, 300)}
	return &flight{Flight: aerial.Flight{Team: team, Plan: plan, Disturbances: d}, controller: c}
}

func worstError(f *flight, seed uint64) (worst float64) {
	f.Fly(seed, func(s sim.Snapshot) { worst = max(worst, s.Error) })
	return worst
}

func TestEveryControllerHoldsEveryScaleOfTeam(t *testing.T) {
	longCables := simtest.Crazyflies(2)
	longCables.Robots[0].CableLength, longCables.Robots[1].CableLength = 1, 1
	for _, c := range []firmware.Controller{firmware.Mellinger, firmware.Lee, firmware.Payload} {
		for _, team := range []*problem.Multirotors{simtest.Crazyflies(1), simtest.Crazyflies(2), simtest.Crazyflies(3), longCables, simtest.HeavyLifters(3)} {
			calm, disturbed := worstError(hoverFlight(team, c, aerial.Disturbances{}), 1), worstError(hoverFlight(team, c, aerial.Laboratory()), 1)
			if !(calm < 0.02 && calm < disturbed && disturbed < 0.25) {
				t.Errorf("controller %d holds %d robots of %v kg to %.3f m, and to %.3f m when disturbed", c, team.Size(), team.Robots[0].Mass, calm, disturbed)
			}
		}
	}
}

func TestThePayloadControllerDoesNotSwingUpUnderTheLongestDelays(t *testing.T) {
	d := aerial.Laboratory()
	d.MotorLag.Min, d.MocapDelay.Min, d.RadioDelay.Min = d.MotorLag.Max, d.MocapDelay.Max, d.RadioDelay.Max
	for _, team := range []*problem.Multirotors{simtest.Crazyflies(2), simtest.Crazyflies(3)} {
		f := hoverFlight(team, firmware.Payload, d)
		f.Plan.States, f.Plan.Actions = slices.Repeat(f.Plan.States[:1], 1501), slices.Repeat(f.Plan.Actions[:1], 1500)
		for seed := range uint64(10) {
			f.Fly(seed, func(s sim.Snapshot) {
				if off := r3.Norm(r3.Sub(s.Actual, s.Planned)); s.Time > 0 && !(off < 0.08) {
					t.Fatalf("%d robots with seed %d are %.3f m off after %.1f s", team.Size(), seed, off, s.Time)
				}
			})
		}
	}
}

func TestThePayloadControllerFliesAPlanOfAnyHeading(t *testing.T) {
	f := hoverFlight(simtest.Crazyflies(3), firmware.Payload, aerial.Disturbances{})
	for k, state := range f.Plan.States {
		f.Plan.States[k] = f.Team.Place(state, vec.Of(state), 2)
	}
	simtest.WantNear(t, "the error", worstError(f, 1), 0, 0.02)
}

func TestTheSeedFixesTheFlight(t *testing.T) {
	f := hoverFlight(simtest.Crazyflies(2), firmware.Payload, aerial.Laboratory())
	if a, b, c := worstError(f, 1), worstError(f, 1), worstError(f, 2); a != b || a == c {
		t.Errorf("seeds 1, 1 and 2 gave %v, %v and %v", a, b, c)
	}
}

func BenchmarkFlight(b *testing.B) {
	f := hoverFlight(simtest.Crazyflies(3), firmware.Mellinger, aerial.Laboratory())
	for b.Loop() {
		worstError(f, 1)
	}
}

// The firmware's own code leaves each of two robots 0.055 m too far out.
func TestACablesPullMisleadsRobotsThatHaveNoEscort(t *testing.T) {
	f := hoverFlight(simtest.Crazyflies(2), firmware.Mellinger, aerial.Disturbances{})
	planned := f.Team.Poses(f.Plan.States[0])
	spread := func() (tooFarOut float64) {
		f.Fly(1, func(s sim.Snapshot) {
			apart := r3.Norm(r3.Sub(s.Robots[0].Position, s.Robots[1].Position))
			tooFarOut = max(tooFarOut, (apart-r3.Norm(r3.Sub(planned[0].Position, planned[1].Position)))/2)
		})
		return tooFarOut
	}
	simtest.WantNear(t, "the error with an escort", spread(), 0, 0.005)
	f.asPublished = true
	if got := spread(); got < 0.03 {
		t.Errorf("without one, each robot is only %.3f m too far out", got)
	}
}

func TestOnlyTheForkLocksARobotThatIsDisarmedJustAfterLanding(t *testing.T) {
	for _, test := range []struct {
		fork   bool
		wait   float64
		locked bool
	}{{false, 0.3, false}, {true, 0.3, true}, {true, firmware.FlyingFor + 0.1, false}} {
		s := grounded(1, test.fork)
		s.hold(r3.Vec{Z: 0.1}, 1)
		s.Send(0, (*Firmware).NotifySetpointsStop)
		s.run(test.wait)
		s.Send(0, func(c *Firmware) { c.Arm(false) })
		s.run(1)
		if info := s.Crazyflies[0].SupervisorInfo(); (info&firmware.Locked != 0) != test.locked {
			t.Errorf("%+v: the status is %b", test, info)
		}
	}
}

// The firmware caps a motor's command only after it has made up for the battery's voltage.
func TestAFullerBatteryGivesMoreThanTheFullScale(t *testing.T) {
	for volts, want := range map[float64]float64{0: firmware.Brushed.FullScale, 3: firmware.Brushed.FullScale, 3.6: 0.179} {
		s := grounded(1, false)
		s.Crazyflies[0].Volts = volts
		s.tellAll(selectController(float64(firmware.Lee)))
		s.hold(r3.Vec{Z: 5}, 0.1)
		simtest.WantNear(t, "the largest force", slices.Max(s.Robots[0].Command[:]), want, 1e-3)
	}
}

func TestNoRobotOfALargeTeamComesToCarryTheOthersShare(t *testing.T) {
	team := simtest.Crazyflies(8)
	team.PayloadMass = 0.04
	f := hoverFlight(team, firmware.Mellinger, aerial.Disturbances{CableLength: 0.02})
	h, hover := Airborne(&f.Flight, f.controller, false, 1).(*host), multirotor.Of(team).Hover(f.Plan.States[0])
	for tick := range 8000 {
		if tick%aerial.TicksPerFrame == 0 {
			wanted := control.TeamSetpoint{Payload: hover.Payload, Robots: slices.Clone(hover.Robots)}
			h.correct(&wanted)
			h.stream(&wanted)
		}
		h.step()
	}
	for i, robot := range h.Robots {
		simtest.WantNear(t, "a cable's tension over its share", robot.Tension/r3.Norm(hover.Robots[i].Cable.Force), 1, 0.35)
	}
}
