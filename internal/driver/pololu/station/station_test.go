package station_test

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/pololu/station"
	"pcdbcbs/internal/driver/pololu/wire"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/sim/wheeled"
	"pcdbcbs/internal/sim/wheeled/onboard"
	"pcdbcbs/internal/sim/wheeled/wheeledtest"
	"pcdbcbs/planner/problem"
)

var runs = flag.Uint64("runs", 5, "how often each way of stopping is tried")

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("the error is %v, want one with %q", err, text)
	}
}

func badLink() wheeled.Disturbances {
	d := wheeled.Laboratory()
	d.Loss, d.Corruption = 0.2, 0.01
	return d
}

func TestTeamsOfEverySizeArriveOverABadLink(t *testing.T) {
	for _, robots := range []int{2, 5, 6, 12} {
		t.Run(fmt.Sprint(robots), func(t *testing.T) {
			rig := wheeledtest.New(t, robots, badLink(), 1)
			rig.Finish(rig.Follow(rig.Plan))
			if miss := rig.Miss(rig.Scene.Problem.Goal); miss > 0.02 {
				t.Errorf("a robot ended %.3f m from its goal", miss)
			}
		})
	}
}

func TestWhenOneStopsAllStop(t *testing.T) {
	const ms = time.Millisecond
	for name, c := range map[string]struct {
		fault  func(*wheeledtest.Rig, *wheeled.Robot)
		within time.Duration
		cause  string
	}{
		"stop request": {func(rig *wheeledtest.Rig, _ *wheeled.Robot) { rig.Mission.Stop() }, 250 * ms, "requested"},
		"link cut":     {func(rig *wheeledtest.Rig, _ *wheeled.Robot) { rig.World.PC.Mute = true }, 300 * ms, "answer"},
		"button":       {func(_ *wheeledtest.Rig, r *wheeled.Robot) { r.Button = true }, 350 * ms, "robot2 (id 2) was stopped by its button"},
		"deaf":         {func(_ *wheeledtest.Rig, r *wheeled.Robot) { r.Radio.Deaf = true }, 550 * ms, "robot2 (id 2) does not answer"},
		"mute":         {func(_ *wheeledtest.Rig, r *wheeled.Robot) { r.Radio.Mute = true }, 550 * ms, "robot2 (id 2) does not answer"},
		"hidden":       {func(_ *wheeledtest.Rig, r *wheeled.Robot) { r.Hidden = true }, 600 * ms, "robot2 (id 2) lost its pose"},
		"restart":      {func(_ *wheeledtest.Rig, r *wheeled.Robot) { r.Program = onboard.New(2) }, 350 * ms, "robot2 (id 2) has restarted"},
		"jam": {func(_ *wheeledtest.Rig, r *wheeled.Robot) {
			r.Wheels[0].Jammed, r.Wheels[1].Jammed = true, true
		}, 750 * ms, "and stopped"},
	} {
		t.Run(name, func(t *testing.T) {
			var longest time.Duration
			for seed := range *runs {
				rig := wheeledtest.New(t, 3, wheeled.Laboratory(), seed)
				rig.Mission.OnChange = nil
				run := rig.ReachFullSpeed()
				c.fault(rig, rig.World.Robots[1])
				longest = max(longest, rig.TimeToRest())
				rig.Await(mission.Idle)
				wantError(t, run.Cause, c.cause)
			}
			if t.Logf("%s: the team stands after at most %v", name, longest); longest > c.within {
				t.Errorf("want at most %v", c.within)
			}
		})
	}
}

func TestALowBatteryStopsTheTeamButADipDoesNot(t *testing.T) {
	rig := wheeledtest.New(t, 2, wheeled.Laboratory(), 1)
	rig.Follow(rig.Plan)
	rig.Await(mission.Following)
	rig.World.Robots[0].Volts = 3.8
	rig.Wait(200 * time.Millisecond)
	rig.WantCause(nil)
	rig.Await(mission.Idle)
	rig.WantCause(mission.ErrLowBattery)
}

// censor keeps some packets from a robot.
type censor struct {
	wheeled.Bridge
	edit func(wire.Message) wire.Message // nil drops it
}

func (c censor) Step(now time.Duration, serial []byte, heard []wire.Packet) ([]byte, []wire.Packet) {
	var kept []wire.Packet
	for _, packet := range heard {
		if m := c.edit(packet.Message()); m != nil {
			kept = append(kept, wire.Pack(m))
		}
	}
	return c.Bridge.Step(now, serial, kept)
}

func drop[M wire.Message](m wire.Message) wire.Message {
	if _, is := m.(M); is {
		return nil
	}
	return m
}

func TestNoneStartsUnlessAllDo(t *testing.T) {
	for cause, edit := range map[string]func(wire.Message) wire.Message{
		"does not take its trajectory": drop[wire.Chunk],
		"did not confirm the start": func(m wire.Message) wire.Message {
			if _, is := m.(wire.Run); is {
				return wire.Stop{}
			}
			return m
		},
		"holds a trajectory with a wrong checksum": func(m wire.Message) wire.Message {
			if chunk, is := m.(wire.Chunk); is && chunk.Index == 3 {
				chunk.Data = append([]byte{^chunk.Data[0]}, chunk.Data[1:]...)
				return chunk
			}
			return m
		},
	} {
		t.Run(cause, func(t *testing.T) {
			rig := wheeledtest.New(t, 3, wheeled.Ideal(), 1)
			radio := &rig.World.Robots[2].Radio
			sound := radio.Bridge
			radio.Bridge = censor{sound, edit}
			run := rig.Follow(rig.Plan)
			rig.Until("the run's end", func() bool { return run.Done })
			rig.Wait(time.Second)
			wantError(t, run.Cause, "robot3 (id 3) "+cause)
			if moved := rig.Miss(rig.Plan.States[0]); moved > 1e-6 {
				t.Errorf("a robot moved by %g m", moved)
			}

			radio.Bridge = sound
			rig.Finish(rig.Follow(rig.Plan))
		})
	}
}

// bench is a station without a mission, whose line is measured.
type bench struct {
	*wheeled.World
	pc       *station.Station
	now      time.Duration
	status   driver.Status
	greatest int
}

func (b *bench) Send(data []byte) {
	b.greatest = max(b.greatest, len(data))
	b.World.Send(data)
}

func newBench(t *testing.T, robots int, ids ...int) (*bench, *problem.Plan) {
	scene, plan := wheeledtest.Bend(robots)
	team := scene.Problem.Team.(*problem.Unicycles)
	b := &bench{World: wheeled.NewWorld(team, plan.States[0], wheeled.Ideal(), 1)}
	for i, id := range ids {
		b.Robots[i].Program = onboard.New(uint8(id))
	}
	b.restart(t, ids...)
	return b, plan
}

func (b *bench) restart(t *testing.T, ids ...int) {
	scene, _ := wheeledtest.Bend(len(b.Robots))
	var err error
	if b.pc, err = station.New(b, scene.Problem.Team.(*problem.Unicycles), scene.Robots, ids); err != nil {
		t.Fatal(err)
	}
	b.wait(200 * time.Millisecond)
}

func (b *bench) wait(duration time.Duration) {
	for end := b.now + duration; b.now < end; {
		b.now += mission.Tick
		b.status = b.pc.Poll(b.now, b.Advance(b.now))
	}
}

func TestCyclesKeepToTheBudget(t *testing.T) {
	b, plan := newBench(t, 12, 16, 2, 9, 4, 5, 15, 7, 8, 3, 10, 11, 1)
	b.pc.Load(plan)
	b.wait(3 * time.Second)
	b.pc.Start()
	b.wait(6 * time.Second)
	if b.status.Phase != driver.Idle || b.status.Fault != nil {
		t.Errorf("the status is %+v", b.status)
	}
	if b.greatest > wire.CycleBytes || b.greatest < wire.CycleBytes-wire.MaxFrame-5 {
		t.Errorf("the fullest cycle has %d bytes of %d", b.greatest, wire.CycleBytes)
	}
}

func TestAnEarlierStationsUploadIsNotTakenForOurs(t *testing.T) {
	b, plan := newBench(t, 2)
	b.pc.Load(plan)
	b.wait(time.Second)
	b.restart(t)
	b.pc.Load(&problem.Plan{Dt: 0.1, States: plan.States[:1]})
	b.wait(time.Second)
	b.pc.Start()
	b.wait(2 * time.Second)
	if at := b.Robots[0].Position; b.status.Fault != nil || math.Hypot(at.X, at.Y) > 0.005 {
		t.Errorf("told to stay, the first robot is at %v (fault: %v)", at, b.status.Fault)
	}
}

func TestWhatCannotBeDrivenIsRefused(t *testing.T) {
	b, plan := newBench(t, 2)
	b.pc.Start()
	b.wait(mission.Tick)
	wantError(t, b.status.Fault, "not every robot holds the plan")

	far := slices.Clone(plan.States[0])
	far[0] = 40
	for text, bad := range map[string]*problem.Plan{
		"empty":                {Dt: 0.1},
		"32 m from the origin": {Dt: 0.1, States: [][]float64{far}},
		"less than 300 s":      {Dt: 10, States: plan.States, Actions: plan.Actions},
	} {
		b.pc.Load(bad)
		b.wait(mission.Tick)
		wantError(t, b.status.Fault, text)
	}

	for text, c := range map[string]struct {
		robots int
		ids    []int
	}{"at most 12 robots": {13, nil}, "2 ids": {3, []int{1, 2}}, "id 4": {2, []int{4, 4}}, "id 257": {2, []int{2, 257}}} {
		scene, _ := wheeledtest.Bend(c.robots)
		_, err := station.New(b, scene.Problem.Team.(*problem.Unicycles), scene.Robots, c.ids)
		wantError(t, err, text)
	}
}

func TestUnreadySaysWhatIsAmiss(t *testing.T) {
	b, _ := newBench(t, 2)
	if b.status.Unready != nil {
		t.Fatal(b.status.Unready)
	}
	for _, c := range []struct {
		fault *bool
		text  string
	}{{&b.Robots[0].Hidden, "robot1 (id 1) has no pose"}, {&b.Robots[1].Radio.Mute, "robot2 (id 2) does not answer"}, {&b.PC.Deaf, "no robot answers"}} {
		*c.fault = true
		b.wait(time.Second)
		wantError(t, b.status.Unready, c.text)
	}
}
