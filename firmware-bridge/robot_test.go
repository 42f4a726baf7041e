package firmware_test

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"pcdbcbs/internal/driver/pololu/wire"
	"pcdbcbs/internal/sim/wheeled"
	"pcdbcbs/internal/sim/wheeled/onboard"
	"pcdbcbs/internal/sim/wheeled/wheeledtest"
)

func TestRobotProgramsParts(t *testing.T) {
	t.Parallel()
	if output := run(t, "node", "testdata/micropython.js", "robot_test.py"); !strings.Contains(output, "passed test_vectors") {
		t.Errorf("no test ran:\n%s", output)
	}
}

// The executor's state machine and the driver's station, the C logic in every bridge, and
// MicroPython in every robot, with a fifth of all packets lost and one in a hundred damaged.
func TestAllThreeLanguagesOverABadLink(t *testing.T) {
	t.Parallel()
	bridge := compile(t, "testdata/bridge_peer.c")
	join := func(t *testing.T) (*wheeledtest.Rig, []*pythonRobot) {
		d := wheeled.Laboratory()
		d.Loss, d.Corruption = 0.2, 0.01
		rig := wheeledtest.New(t, 3, d, 1)
		rig.World.PC.Bridge = cBridge{startPeer(t, bridge)}
		var programs []*pythonRobot
		for i, robot := range rig.World.Robots {
			programs = append(programs, startRobot(t, i+1))
			robot.Radio.Bridge, robot.Program = cBridge{startPeer(t, bridge)}, programs[i]
		}
		return rig, programs
	}

	t.Run("the upload is exact and the run completes", func(t *testing.T) {
		rig, programs := join(t)
		sent := &wiretap{Bridge: rig.World.PC.Bridge, uploads: map[uint8][]byte{}}
		rig.World.PC.Bridge = sent
		rig.Finish(rig.Follow(rig.Plan))
		for i, program := range programs {
			if want := sent.uploads[uint8(i+1)]; len(want) == 0 || !bytes.Equal(program.memory(len(want)), want) {
				t.Errorf("robot %d holds\n%x, but was sent\n%x", i+1, program.memory(len(want)), want)
			}
		}
		if miss := rig.Miss(rig.Scene.Problem.Goal); miss > 0.02 {
			t.Errorf("a robot ended %.3f m from its goal", miss)
		}
	})

	t.Run("a new plan takes over while they drive", func(t *testing.T) {
		rig, _ := join(t)
		run := rig.Follow(rig.Plan)
		end, err := rig.Straighten()
		if err != nil {
			t.Fatal(err)
		}
		if rig.Finish(run); rig.Miss(end) > 0.02 {
			t.Errorf("a robot ended %.3f m from the new goal", rig.Miss(end))
		}
	})

	t.Run("cutting the link stops every robot", func(t *testing.T) {
		rig, programs := join(t)
		rig.ReachFullSpeed()
		rig.World.PC.Deaf, rig.World.PC.Mute = true, true
		if took := rig.TimeToRest(); took > 300*time.Millisecond {
			t.Errorf("they took %v to stand", took)
		}
		for _, program := range programs {
			program.wantDisplay("no link")
		}
	})
}

// wiretap puts together the trajectories that a bridge sends.
type wiretap struct {
	wheeled.Bridge
	uploads map[uint8][]byte
}

func (w *wiretap) Step(now time.Duration, serial []byte, heard []wire.Packet) ([]byte, []wire.Packet) {
	line, sent := w.Bridge.Step(now, serial, heard)
	for _, packet := range sent {
		switch m := packet.Message().(type) {
		case wire.Begin:
			if w.uploads[m.ID] == nil {
				w.uploads[m.ID] = make([]byte, int(m.Points)*wire.PointSize)
			}
		case wire.Chunk:
			copy(w.uploads[m.ID][int(m.Index)*wire.ChunkSize:], m.Data)
		}
	}
	return line, sent
}

func (r *pythonRobot) wantDisplay(text string) {
	r.t.Helper()
	if !strings.Contains(r.display, text) {
		r.t.Errorf("the display says %q, want %q", r.display, text)
	}
}

func TestRobotStopsItself(t *testing.T) {
	t.Parallel()
	for display, fault := range map[string]func(*wheeledtest.Rig, *wheeled.Robot, *pythonRobot){
		"stopped": func(rig *wheeledtest.Rig, _ *wheeled.Robot, _ *pythonRobot) { rig.Mission.Stop() },
		"button":  func(_ *wheeledtest.Rig, r *wheeled.Robot, _ *pythonRobot) { r.Button = true },
		"no pose": func(_ *wheeledtest.Rig, r *wheeled.Robot, _ *pythonRobot) { r.Hidden = true },
		"astray":  func(_ *wheeledtest.Rig, r *wheeled.Robot, _ *pythonRobot) { r.Wheels[0].Jammed = true },
		"OSError": func(_ *wheeledtest.Rig, r *wheeled.Robot, p *pythonRobot) { r.Volts, p.twin = -1, nil },
	} {
		t.Run(display, func(t *testing.T) {
			rig := wheeledtest.New(t, 2, wheeled.Laboratory(), 1)
			robot, program := rig.World.Robots[0], startRobot(t, 1)
			robot.Program = program
			rig.ReachFullSpeed()
			fault(rig, robot, program)
			if took := rig.TimeToRest(); took > 600*time.Millisecond {
				t.Errorf("the team took %v to stand", took)
			}
			program.wantDisplay(display)
		})
	}
}

func TestBlockedWheelsAreNotDrivenForLong(t *testing.T) {
	t.Parallel()
	rig := wheeledtest.New(t, 2, wheeled.Laboratory(), 1)
	robot, program := rig.World.Robots[0], startRobot(t, 1, `"max_error": 0.15`, `"max_error": 0.5`)
	robot.Program, robot.Wheels[0].Jammed, robot.Wheels[1].Jammed = program, true, true
	run := rig.Follow(rig.Plan)
	rig.Until("the run's end", func() bool { return run.Done })
	program.wantDisplay("blocked")
}

func TestWrongSignsEndTheRunNearItsStart(t *testing.T) {
	t.Parallel()
	for _, setting := range []string{`"motor_signs": [`, `"encoder_signs": [`} {
		rig := wheeledtest.New(t, 2, wheeled.Laboratory(), 1)
		rig.World.Robots[0].Program = startRobot(t, 1, setting+"-1", setting+"1")
		run := rig.Follow(rig.Plan)
		rig.Until("the run's end", func() bool { return run.Done })
		rig.TimeToRest()
		if miss := rig.Miss(rig.Plan.States[0]); run.Cause == nil || miss > 0.25 {
			t.Errorf("with a wrong %s: the run ended %.2f m from its start, because of %v", setting, miss, run.Cause)
		}
	}
}

func TestBadSettingsAreShown(t *testing.T) {
	t.Parallel()
	program := startRobot(t, 1, `"k_x"`, `"kx"`)
	program.wantDisplay("k_x must be from")
	if out := program.Step(onboard.Inputs{ElapsedMs: 10}); out.Duties != [2]float64{} || len(out.Sent) > 0 {
		t.Errorf("the robot does %+v", out)
	}
}
