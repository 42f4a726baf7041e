package mission_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/mission"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

func wantError(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func wantStates(t *testing.T, got []mission.State, want ...mission.State) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("the states were %v, want %v", got, want)
	}
}

// wantSmooth checks that no setpoint above the floor jumps, and that each moves as its velocity says.
func (d *idealAir) wantSmooth(t *testing.T) {
	t.Helper()
	for k := 1; k < len(d.sent); k++ {
		for i, robot := range d.sent[k].Robots {
			before := d.sent[k-1].Robots[i]
			moved := r3.Scale(1/mission.Tick.Seconds(), r3.Sub(robot.Position, before.Position))
			surprise := r3.Norm(r3.Sub(moved, robot.Velocity)) + r3.Norm(r3.Sub(robot.Velocity, before.Velocity))
			if robot.Position.Z > d.floor && !(surprise < 0.15) {
				t.Fatalf("tick %d: robot %d goes from %.3v to %.3v", k, i+1, before, robot)
			}
		}
	}
}

func TestWholeFlight(t *testing.T) {
	d := newAir(t)
	d.TakeOff()
	var lift float64
	for k, s := range d.sent {
		now := s.Robots[0].Force.Z + s.Robots[1].Force.Z
		if math.Abs(now-lift) > 0.002 {
			t.Fatalf("tick %d: the load jumps from %g N to %g N", k, lift, now)
		}
		lift = now
	}
	if weight := load(airScene).Problem.Team.(*problem.Multirotors).PayloadMass * problem.Gravity; math.Abs(lift-weight) > 1e-6 || !d.last().Carrying {
		t.Errorf("the cables lift %g N of %g N in %+v", lift, weight, d.last())
	}
	run := d.Follow(airPlan())
	d.Finish(run)
	if miss := r3.Norm(r3.Sub(d.last().Payload.Position, r3.Vec{X: 1})); miss > 0.01 || run.Progress != 1 || run.MaxError > 0.03 {
		t.Errorf("ended %.3f m from the goal, with %+v", miss, run)
	}
	d.Mission.Land()
	d.Await(mission.Idle)
	if d.status.Phase != driver.Idle || d.last().Robots[0].Force != (r3.Vec{}) {
		t.Errorf("landed in the phase %d with %+v", d.status.Phase, d.last())
	}
	d.wantSmooth(t)
	d.TakeOff() // from where it has landed
	wantStates(t, d.States, mission.Arming, mission.TakingOff, mission.Hovering, mission.Following, mission.Hovering, mission.Landing,
		mission.Idle, mission.Arming, mission.TakingOff, mission.Hovering)
}

// Whatever is asked or breaks, and whenever: no transition is missing, no setpoint jumps, and a landing ends it.
func TestRandomEvents(t *testing.T) {
	route := must(mission.Admit(load(airScene).Problem, airPlan()))
	for seed := range uint64(60) {
		d, random := newAir(t), rand.New(rand.NewPCG(seed, 0))
		d.TakeOff()
		if seed%4 == 0 {
			d = newAir(t)
			d.AwaitFit()
			wantError(t, d.Mission.TakeOff(), nil)
		}
		_, _ = d.Mission.Follow(route)
		for range 4 {
			d.Wait(time.Duration(random.IntN(200)) * mission.Tick)
			[]func(){
				d.Mission.Stop, d.Mission.Stop, d.Mission.Land,
				func() { _, _ = d.Mission.Follow(route) },
				func() { d.blind = true },
				func() { d.status.Fault = errors.New("broken") },
				func() { d.status.Robots[1].LowBattery = true },
				func() { d.status.Robots[1].Released = true },
				func() { d.status.Robots[0].Released, d.status.Robots[0].Landing = true, true },
				func() { d.offset.X = 0.2 },
			}[random.IntN(10)]()
		}
		d.Mission.Land()
		asked := d.Now
		if d.Await(mission.Idle); d.Now-asked > 9*time.Second {
			t.Errorf("the landing took %v, and launch kills after 10 s", d.Now-asked)
		}
		d.wantSmooth(t)
	}
}

func TestTakeOffIsRefused(t *testing.T) {
	for name, c := range map[string]struct {
		scene func(*problem.Problem)
		spoil func(*idealAir)
		want  error
	}{
		"no poses":    {spoil: func(d *idealAir) { d.blind = true }, want: mission.ErrMocapLost},
		"no link":     {spoil: func(d *idealAir) { d.status.Unready = errors.New("no link") }, want: mission.ErrUnready},
		"low battery": {spoil: func(d *idealAir) { d.status.Robots[0].LowBattery = true }, want: mission.ErrLowBattery},
		"taut cable":  {spoil: func(d *idealAir) { d.offset.Y = math.Copysign(0.22, d.poses[0].Position.Y) }, want: mission.ErrObstructed},
		"robots would cross": {
			spoil: func(d *idealAir) { d.poses[0].Position = r3.Add(d.poses[1].Position, r3.Vec{X: 0.1}) }, want: mission.ErrObstructed,
		},
		"plans would go through the floor": {spoil: func(d *idealAir) {
			for i := range d.poses {
				d.poses[i].Position.Z = 0.01
			}
		}, want: mission.ErrObstructed},
		"a shelf overhead": {scene: func(p *problem.Problem) {
			p.Obstacles = append(p.Obstacles, problem.Obstacle{Center: r3.Vec{X: -1, Z: -0.2}, Size: r3.Vec{X: 1, Y: 1, Z: 0.02}})
		}, want: mission.ErrObstructed},
	} {
		t.Run(name, func(t *testing.T) {
			d := newAir(t, func(s *files.Scene, _ *mission.Settings) {
				if c.scene != nil {
					c.scene(s.Problem)
				}
			})
			d.Step()
			if c.spoil != nil {
				c.spoil(d)
			}
			d.Wait(time.Second)
			wantError(t, d.Mission.CheckTakeOff(), c.want)
			wantError(t, d.Mission.TakeOff(), c.want)
			if d.Step(); d.status.Phase != driver.Idle || d.sent != nil {
				t.Error("the robots were armed")
			}
		})
	}
}

func TestPlansAreCheckedAgain(t *testing.T) {
	plan, p := airPlan(), load(airScene).Problem
	admit := func(p *problem.Problem, plan *problem.Plan) error { _, err := mission.Admit(p, plan); return err }
	part := func(from, to int) *problem.Plan {
		return &problem.Plan{Dt: plan.Dt, States: plan.States[from : to+1], Actions: plan.Actions[from:to]}
	}
	steps := len(plan.Actions)
	wantError(t, admit(p, new(problem.Plan)), mission.ErrInvalidPlan)
	wantError(t, admit(p, part(0, steps/2)), mission.ErrInvalidPlan)     // ends at speed
	wantError(t, admit(p, part(steps/2, steps)), mission.ErrInvalidPlan) // begins at speed

	blocked, slow := *p, *p
	blocked.Obstacles = []problem.Obstacle{{Size: r3.Vec{X: 0.1, Y: 5, Z: 5}}}
	wantError(t, admit(&blocked, plan), mission.ErrInvalidPlan)
	slow.Reserves = &problem.Reserves{Speed: 0.1}
	wantError(t, admit(&slow, plan), mission.ErrInvalidPlan)

	d, route := newAir(t), must(mission.Admit(p, plan))
	d.AwaitFit()
	_, err := d.Mission.Follow(route)
	wantError(t, err, mission.ErrWrongState)
	d.TakeOff()
	d.Finish(d.Follow(plan))
	_, err = d.Mission.Follow(route)
	wantError(t, err, mission.ErrElsewhere)
}

func TestTrackingError(t *testing.T) {
	strayFor := func(duration time.Duration) *idealAir {
		d := newAir(t)
		d.TakeOff()
		d.Follow(airPlan())
		d.Wait(time.Second)
		d.States, d.offset.X = nil, 0.3
		d.Wait(duration)
		d.offset.X = 0
		d.Wait(10 * time.Second)
		return d
	}
	wantStates(t, strayFor(3*mission.Tick).States, mission.Hovering)
	wantStates(t, strayFor(time.Second).States, mission.Stopping, mission.Hovering)
	lasting := strayFor(4 * time.Second)
	lasting.WantCause(mission.ErrTracking)
	if lasting.Mission.State() != mission.Idle {
		t.Errorf("the states were %v", lasting.States)
	}
}

func TestTakeOverHoldsTheOthers(t *testing.T) {
	d := newAir(t)
	d.TakeOff()
	run := d.Follow(airPlan())
	d.Wait(time.Second)
	d.status.Robots[0].Released, d.offset.Z = true, 0.4
	d.Wait(20 * time.Second)
	wantError(t, run.Cause, mission.ErrTakenOver)
	if s := d.last(); d.Mission.State() != mission.Hovering || s.Carrying || s.Robots[1].Velocity != (r3.Vec{}) {
		t.Errorf("%s with %+v", d.Mission.State(), s)
	}
	_, err := d.Mission.Follow(must(mission.Admit(load(airScene).Problem, airPlan())))
	wantError(t, err, mission.ErrTakenOver)
}

func TestATakeOverDoesNotOutlastMaxHover(t *testing.T) {
	d := newAir(t, func(_ *files.Scene, s *mission.Settings) { s.MaxHover = 5 * time.Second })
	d.TakeOff()
	d.status.Robots[0].Released = true
	d.Await(mission.Idle)
	d.WantCause(mission.ErrUnattended)
}

func TestLandingAvoidsWhatIsBelow(t *testing.T) {
	table := problem.Obstacle{Center: r3.Vec{X: 1, Z: -0.3}, Size: r3.Vec{X: 0.3, Y: 2, Z: 0.2}}
	d := newAir(t, func(s *files.Scene, _ *mission.Settings) { s.Problem.Obstacles = []problem.Obstacle{table} })
	d.TakeOff()
	d.Finish(d.Follow(airPlan()))
	d.Mission.Land()
	d.Await(mission.Idle)
	for i, pose := range d.poses {
		if pose.Position.X > 0.75 {
			t.Errorf("body %d came down at %.2f", i+1, pose.Position)
		}
	}
	d.wantSmooth(t)
}

func TestAnUnattendedTeamLands(t *testing.T) {
	d := newAir(t, func(_ *files.Scene, s *mission.Settings) { s.MaxHover = 5 * time.Second })
	d.TakeOff()
	d.Await(mission.Idle)
	d.WantCause(mission.ErrUnattended)
}

func TestALongStallIsNotCaughtUpWith(t *testing.T) {
	d := newAir(t)
	d.TakeOff()
	d.Follow(airPlan())
	d.Wait(1500 * time.Millisecond)
	before := d.last().Payload
	d.Now += time.Second
	d.Step()
	if jump := r3.Norm(r3.Sub(d.last().Payload.Position, before.Position)); jump > 1.2*mission.MaxSilence.Seconds()*r3.Norm(before.Velocity) {
		t.Errorf("the setpoint moved by %.3f m at %.2f m/s", jump, r3.Norm(before.Velocity))
	}
}

func TestAStallIsNoLossOfMotionCaptureAndHidesNone(t *testing.T) {
	d := newAir(t)
	d.TakeOff()
	d.blind = true
	d.Now += 400 * time.Millisecond
	d.Step()
	d.blind = false
	d.Wait(time.Second)
	d.WantCause(nil)

	d.blind = true
	for range 3 { // a computer that stalls on every step
		d.Now += 400 * time.Millisecond
		d.Step()
	}
	d.WantCause(mission.ErrMocapLost)
}

// Changing the controller jolts the team, so an orderly landing does it only where the descent begins.
func TestALandingSteersByThePayloadUntilItDescends(t *testing.T) {
	for fault, spoil := range map[bool]func(*idealAir){
		false: func(d *idealAir) { d.Mission.Land() },
		true:  func(d *idealAir) { d.status.Fault = errors.New("broken") },
	} {
		d := newAir(t)
		d.TakeOff()
		d.Follow(airPlan())
		d.Wait(1500 * time.Millisecond)
		spoil(d)
		if d.Wait(100 * time.Millisecond); d.Mission.State() != mission.Landing || d.last().Carrying == fault {
			t.Errorf("with a fault %t: %s, carrying %t", fault, d.Mission.State(), d.last().Carrying)
		}
		if d.Until("the payload to be down", func() bool { return d.last().Payload.Position.Z < d.floor+0.1 }); d.last().Carrying {
			t.Error("it descends by the payload")
		}
	}
}

func TestEmergencyIsFinal(t *testing.T) {
	d := newAir(t)
	d.TakeOff()
	run := d.Follow(airPlan())
	d.Mission.Emergency()
	sent := len(d.sent)
	d.Mission.Land()
	d.Wait(time.Second)
	wantError(t, d.Mission.TakeOff(), mission.ErrWrongState)
	if !d.cut || !run.Done || len(d.sent) != sent || d.Mission.State() != mission.Emergency {
		t.Errorf("cut %t, run %+v, %d more setpoints, state %s", d.cut, run, len(d.sent)-sent, d.Mission.State())
	}
}
