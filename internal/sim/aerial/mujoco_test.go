package aerial

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/sim/simtest"
	"pcdbcbs/planner/problem"
)

// Both engines get the same motor commands and no feedback, so nothing hides a difference. In
// MuJoCo a cable is a tendon with a limit, the floor is a contact, and a motor pushes at its place.
func TestPhysicsAgreesWithMuJoCo(t *testing.T) {
	replay := buildReplay(t)
	for _, test := range []struct {
		name      string
		team      *problem.Multirotors
		onFloor   bool
		tolerance float64 // m
	}{
		{"two Crazyflies", simtest.Crazyflies(2), false, 0.002},
		{"three Crazyflies", simtest.Crazyflies(3), false, 0.002},
		{"three Crazyflies from the floor", simtest.Crazyflies(3), true, 0.005},
		{"four heavy lifters", simtest.HeavyLifters(4), false, 0.002},
	} {
		t.Run(test.name, func(t *testing.T) {
			const lag, ticks = 0.04, 1500
			w := NewWorld(test.team, math.Inf(-1), Disturbances{MotorLag: Range{lag, lag}}, 1)
			var places []r3.Vec
			for i := range w.Robots {
				reach := 0.9 * test.team.Robots[i].CableLength // slack
				w.Robots[i].Position = r3.Scale(reach, simtest.Bearing(i, len(w.Robots)))
				places = append(places, w.Robots[i].Position)
			}
			if test.onFloor {
				w.Floor = 0
				w.Ground(r3.Vec{}, places)
			}
			model := mujocoModel(w, lag)

			var controls, ours []float64
			snaps, wasTaut := 0, false
			for range ticks {
				for i := range w.Robots {
					w.Robots[i].Command = wobble(w, i)
					controls = append(controls, w.Robots[i].Command[:]...)
				}
				w.Step()
				ours = append(ours, positions(w)...)
				if taut := w.Robots[0].Tension > 0; taut != wasTaut {
					snaps, wasTaut = snaps+1, taut
				}
			}
			distance, angle := compare(ours, replay(t, model, controls, len(ours)))
			t.Logf("they differ by %.2f mm and %.2f mrad while the payload moves %.2f m", 1e3*distance, 1e3*angle, r3.Norm(w.Payload.Position))
			if !(distance < test.tolerance && angle < 0.001) || snaps == 0 || r3.Norm(w.Payload.Position) < 0.1 {
				t.Errorf("they differ by %.4f m and %.4f rad; a cable tightened or slackened %d times", distance, angle, snaps)
			}
		})
	}
}

// wobble lifts a robot while it rolls, pitches and yaws, from 0.3 s on.
func wobble(w *World, robot int) (forces [4]float64) {
	hover := (w.Robots[robot].Mass + w.Payload.Mass/float64(len(w.Robots))) * problem.Gravity / 4
	since := max(w.Time()-0.3, 0)
	for motor := range forces {
		rate := 9 + 2*float64(motor) + float64(robot)
		forces[motor] = hover * (1.1 + 0.02*min(10*since, 1)*math.Cos(rate*since))
	}
	return forces
}

func positions(w *World) []float64 {
	pose := func(p r3.Vec, q quat.Number) []float64 {
		return []float64{p.X, p.Y, p.Z, q.Real, q.Imag, q.Jmag, q.Kmag}
	}
	all := pose(w.Payload.Position, quat.Number{})
	for _, r := range w.Robots {
		all = append(all, pose(r.Position, r.Attitude)...)
	}
	return all
}

// compare returns the largest differences of position and attitude, between lists of poses.
func compare(ours, theirs []float64) (distance, angle float64) {
	for k := 0; k < len(ours); k += 7 {
		a, b := ours[k:], theirs[k:]
		distance = max(distance, r3.Norm(r3.Sub(vec.Of(a), vec.Of(b))))
		if cos := math.Abs(a[3]*b[3] + r3.Dot(vec.Of(a[4:]), vec.Of(b[4:]))); cos > 0 { // the payload has no attitude
			angle = max(angle, 2*math.Acos(min(cos, 1)))
		}
	}
	return distance, angle
}

func mujocoModel(w *World, lag float64) string {
	var bodies, tendons, motors strings.Builder
	body := func(name string, b *Body, inertia r3.Vec, more string) {
		fmt.Fprintf(&bodies, `<body pos="%v %v %v"><freejoint/><site name="%s"/>%s<geom size="%v" contype="0" conaffinity="1" friction="0.6"/>
			<inertial pos="0 0 0" mass="%v" diaginertia="%v %v %v"/></body>`,
			b.Position.X, b.Position.Y, b.Position.Z, name, more, b.Height, b.Mass, inertia.X, inertia.Y, inertia.Z)
	}
	body("payload", &w.Payload, r3.Vec{X: 1, Y: 1, Z: 1}, "")
	for i, robot := range w.Team.Robots {
		var sites string
		for motor := range 4 { // clockwise from the front right; that one's propeller turns counter-clockwise
			sin, cos := math.Sincos(-math.Pi/4 - float64(motor)*math.Pi/2)
			sites += fmt.Sprintf(`<site name="m%d_%d" pos="%v %v 0"/>`, i, motor, cos*w.Team.ArmLength, sin*w.Team.ArmLength)
			fmt.Fprintf(&motors, `<general site="m%d_%d" gear="0 0 1 0 0 %v" dyntype="filter" dynprm="%v"/>`,
				i, motor, w.Team.TorquePerForce*float64(2*(motor%2)-1), lag)
		}
		body(fmt.Sprint("robot", i), &w.Robots[i].Body, robot.Inertia, sites)
		c, mobility := w.Robots[i].cable, 1/robot.Mass+1/w.Payload.Mass // a limit of low impedance is a spring, given as accelerations
		fmt.Fprintf(&tendons, `<spatial limited="true" range="0 %v" solreflimit="%v %v" solimplimit="0.001 0.001 1">
			<site site="payload"/><site site="robot%d"/></spatial>`, robot.CableLength, -c.stiffness*mobility, -c.damping*mobility, i)
	}
	if !math.IsInf(w.Floor, -1) {
		bodies.WriteString(`<geom type="plane" size="9 9 1" friction="0.6" solref="0.004 1"/>`)
	}
	return fmt.Sprintf(`<mujoco><option timestep="%v" integrator="RK4" gravity="0 0 -9.81"/>
		<worldbody>%s</worldbody><tendon>%s</tendon><actuator>%s</actuator></mujoco>`, Tick, &bodies, &tendons, &motors)
}

func buildReplay(t *testing.T) func(t *testing.T, model string, controls []float64, count int) []float64 {
	if _, err := os.Stat("/usr/include/mujoco/mujoco.h"); err != nil && os.Getenv("CI") == "" {
		t.Skip("needs libmujoco-dev, which make test installs")
	}
	dir := t.TempDir()
	program, file := filepath.Join(dir, "replay"), filepath.Join(dir, "model.xml")
	if out, err := exec.CommandContext(t.Context(), "gcc", "-Wall", "-Wextra", "-Werror", "-o", program, "testdata/replay.c", "-lmujoco").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return func(t *testing.T, model string, controls []float64, count int) []float64 {
		input, err := binary.Append(nil, binary.NativeEndian, controls)
		if err == nil {
			err = os.WriteFile(file, []byte(model), 0o600)
		}
		if err != nil {
			t.Fatal(err)
		}
		cmd := exec.CommandContext(t.Context(), program, file)
		cmd.Dir, cmd.Stdin, cmd.Stderr = dir, bytes.NewReader(input), t.Output()
		output, err := cmd.Output()
		theirs := make([]float64, count)
		if err == nil {
			_, err = binary.Decode(output, binary.NativeEndian, theirs)
		}
		if err != nil {
			t.Fatal(err)
		}
		return theirs
	}
}
