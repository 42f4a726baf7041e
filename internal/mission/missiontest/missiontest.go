// Package missiontest runs a mission, with any driver, against a simulated world in simulated time.
//
//	rig := missiontest.New(t, scene, myDriver, myWorld)
//	rig.TakeOff()
//	run := rig.Follow(plan)
//	rig.Wait(time.Second)
//	myWorld.CutTheLink()
//	rig.Await(mission.Idle)
//	rig.WantCause(mission.ErrDriver)
package missiontest

import (
	"errors"
	"testing"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/internal/mission"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// patience is the simulated time after which a wait fails the test.
const patience = 3 * time.Minute

// World is the robots behind a driver, and the motion capture that sees them.
type World interface {
	// Advance runs the world until now, and returns the latest sample of each body.
	Advance(now time.Duration) []driver.Body
}

// Rig steps a world and a mission in turn. Its methods fail the test when something is refused
// or never happens; call those of Mission to see a refusal.
type Rig struct {
	Mission *mission.Mission
	Now     time.Duration
	States  []mission.State // every state entered so far
	Noticed time.Duration   // how long the last [Rig.Notice] took
	Doubted int             // samples so far that were no sightings
	// Credulous takes every sample for a sighting, for worlds whose bodies leap and stand dead still.
	Credulous bool

	t     testing.TB
	scene *files.Scene
	world World

	judges []sighting.Judge
	heard  []driver.Body // the world's latest
	bodies []driver.Body // the latest sightings
}

// New returns a rig at time zero, with the default settings after any adjustments.
func New(t testing.TB, scene *files.Scene, d driver.Driver, world World, adjust ...func(*mission.Settings)) *Rig {
	t.Helper()
	settings := mission.DefaultSettings(scene.Problem.Team)
	for _, change := range adjust {
		change(&settings)
	}
	m, err := mission.New(scene, d, settings)
	if err != nil {
		t.Fatal(err)
	}
	r := &Rig{Mission: m, t: t, scene: scene, world: world}
	m.OnChange = func(state mission.State, cause error) {
		r.States = append(r.States, state)
		t.Logf("%6.2f s: %s (cause: %v)", r.Now.Seconds(), state, cause)
	}
	return r
}

// Step runs one tick.
func (r *Rig) Step() {
	r.Now += mission.Tick
	r.Mission.Step(r.Now, r.judge(r.world.Advance(r.Now)))
}

// judge does with new samples what the executor's tracker does.
func (r *Rig) judge(samples []driver.Body) []driver.Body {
	if r.Credulous {
		return samples
	}
	if n := len(samples); r.judges == nil {
		r.judges, r.heard, r.bodies = make([]sighting.Judge, n), make([]driver.Body, n), make([]driver.Body, n)
	}
	for i, s := range samples {
		if s.Doubt != nil { // a screen's
			r.bodies[i].Doubt = s.Doubt
			r.Doubted++
			continue
		}
		if !s.Seen || r.heard[i].Seen && s.At == r.heard[i].At {
			continue
		}
		r.heard[i], r.judges[i].Role = s, r.Mission.Role(i)
		if r.bodies[i].Doubt = r.judges[i].Admit(sighting.Sample{Pose: s.Pose, Oriented: s.Oriented, At: r.Now}); r.bodies[i].Doubt == nil {
			r.bodies[i] = s
		} else {
			r.Doubted++
		}
	}
	return r.bodies
}

// Wait runs for a simulated duration.
func (r *Rig) Wait(duration time.Duration) {
	for end := r.Now + duration; r.Now < end; {
		r.Step()
	}
}

// Until runs until done reports true. what names it in the failure.
func (r *Rig) Until(what string, done func() bool) {
	r.t.Helper()
	for deadline := r.Now + patience; !done(); r.Step() {
		if r.Now > deadline {
			report := r.Mission.Report()
			r.t.Fatalf("waited in vain for %s: the state is %s (cause: %v; unfit: %v)", what, report.State, report.Cause, report.Unfit)
		}
	}
}

// Await runs until the mission is in a state.
func (r *Rig) Await(state mission.State) {
	r.t.Helper()
	r.Until("the state "+state.String(), func() bool { return r.Mission.State() == state })
}

// Notice runs until a fault has cut the motion short, which must not take more than 0.3 s.
func (r *Rig) Notice() {
	r.t.Helper()
	began := r.Now
	r.Until("the fault to be noticed", func() bool { return r.Mission.Report().Cause != nil })
	if r.Noticed = r.Now - began; r.Noticed > 300*time.Millisecond {
		r.t.Errorf("it took %v to notice that %v", r.Noticed, r.Mission.Report().Cause)
	}
}

// AwaitFit runs until the pre-flight checks pass.
func (r *Rig) AwaitFit() {
	r.t.Helper()
	r.Until("the pre-flight checks", func() bool { return r.Mission.Report().Unfit == nil })
}

// TakeOff runs until a team of multirotors hovers.
func (r *Rig) TakeOff() {
	r.t.Helper()
	r.AwaitFit()
	if err := r.Mission.TakeOff(); err != nil {
		r.t.Fatal(err)
	}
	r.Until("the take-off", func() bool { return r.Mission.State() == mission.Hovering || r.Mission.Report().Cause != nil })
	r.WantCause(nil)
}

// Follow sets the team off along a plan, and returns at once.
func (r *Rig) Follow(plan *problem.Plan) *mission.Run {
	r.t.Helper()
	r.AwaitFit()
	route, err := mission.Admit(r.scene.Problem, plan)
	if err != nil {
		r.t.Fatal(err)
	}
	run, err := r.Mission.Follow(route)
	if err != nil {
		r.t.Fatal(err)
	}
	return run
}

// Finish runs until a run has ended, which must be at its goal.
func (r *Rig) Finish(run *mission.Run) {
	r.t.Helper()
	r.Until("the run's end", func() bool { return run.Done })
	if run.Cause != nil {
		r.t.Fatalf("the run was cut short: %v", run.Cause)
	}
}

// WantCause checks what cut the latest motion short.
func (r *Rig) WantCause(want error) {
	r.t.Helper()
	if got := r.Mission.Report().Cause; !errors.Is(got, want) {
		r.t.Fatalf("the cause is %v, want %v", got, want)
	}
}
