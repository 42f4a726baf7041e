package offboard

import (
	"math"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/mavlink/wire"
	"pcdbcbs/planner/problem"
)

func wantNear(t *testing.T, what string, got, want [3]float32) {
	t.Helper()
	if !cmp.Equal(got, want, cmpopts.EquateApprox(0, 1e-3)) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func about(axis r3.Vec, angle float64) quat.Number { return quat.Number(r3.NewRotation(angle, axis)) }

var x, y, z = r3.Vec{X: 1}, r3.Vec{Y: 1}, r3.Vec{Z: 1}

func TestPoses(t *testing.T) {
	for name, test := range map[string]struct {
		orientation quat.Number
		want        [3]float32 // roll, pitch, yaw
	}{
		"facing east":       {quat.Number{Real: 1}, [3]float32{0, 0, math.Pi / 2}},
		"facing north":      {about(z, math.Pi/2), [3]float32{}},
		"facing south-west": {about(z, -3*math.Pi/4), [3]float32{0, 0, -3 * math.Pi / 4}},
		"left side up":      {about(x, 0.3), [3]float32{0.3, 0, math.Pi / 2}},
		"nose down":         {about(y, 0.2), [3]float32{0, -0.2, math.Pi / 2}},
		"all three":         {quat.Mul(about(z, 0.5), quat.Mul(about(y, 0.2), about(x, 0.3))), [3]float32{0.3, -0.2, math.Pi/2 - 0.5}},
	} {
		got := Pose(1500*time.Millisecond, problem.Pose{Position: r3.Vec{X: 1, Y: 2, Z: 3}, Orientation: test.orientation})
		wantNear(t, name, [3]float32{got.Roll, got.Pitch, got.Yaw}, test.want)
		wantNear(t, name, got.Position, [3]float32{2, 1, -3})
		if got.Micros != 1_500_000 || !math.IsNaN(float64(got.Covariance[0])) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestDisagreementWrapsHeadings(t *testing.T) {
	south := problem.Pose{Position: r3.Vec{X: 1}, Orientation: about(z, -math.Pi/2+0.01)}
	distance, angle := Disagreement(wire.LocalPosition{Position: [3]float32{0.3, 1, -0.4}}, wire.Attitude{Yaw: -math.Pi + 0.01}, south)
	wantNear(t, "distance and angle", [3]float32{float32(distance), float32(angle)}, [3]float32{0.5, 0.02})
}

var pulling = driver.RobotSetpoint{
	Motion: control.Motion{Position: r3.Vec{X: 1, Y: 2, Z: 3}, Velocity: r3.Vec{X: 0.1, Y: 0.2, Z: 0.3}},
	Force:  r3.Vec{X: 2, Z: 4},
}

func TestPX4TiltsForTheCable(t *testing.T) {
	guide := Guide{Autopilot: wire.AutopilotPX4, Mass: 2}
	got := guide.Target(time.Second, pulling)
	wantNear(t, "position", got.Position, [3]float32{2, 1, -3})
	wantNear(t, "velocity", got.Velocity, [3]float32{0.2, 0.1, -0.3})

	// PX4's thrust has this vertical part, and the slope that the horizontal acceleration has against gravity.
	lift := 2 * (problem.Gravity - got.Acceleration[2])
	thrust := [3]float32{lift * got.Acceleration[0] / problem.Gravity, lift * got.Acceleration[1] / problem.Gravity, lift}
	wantNear(t, "thrust to the north, the east and up", thrust, [3]float32{0, 2, 2*problem.Gravity + 4})
}

func TestArduPilotsOffsetLeansAwayAndDiesOut(t *testing.T) {
	for _, gains := range []Gains{StockGains(), {0.5, 0.7, 0.35, 0.17}, {2, 0.8, 0.5, 0}, {2, 6, 6, 0}, {2, 6, 0.5, 1}} {
		if !gains.Sound() {
			t.Errorf("%v are refused", gains)
		}
		guide := Guide{Autopilot: wire.AutopilotArduPilot, Mass: 2, Gains: gains}
		var got wire.PositionTarget
		for now := time.Duration(0); now < 5*time.Minute; now += 33 * time.Millisecond {
			if got = guide.Target(now, pulling); now == 990*time.Millisecond && got.Position[1] < 1.02 {
				t.Errorf("%v: after a second it aims at %v", gains, got.Position)
			}
		}
		wantNear(t, "position", got.Position, [3]float32{2, 1, -3})
		wantNear(t, "acceleration", got.Acceleration, [3]float32{})
	}
}

func TestUnstableGainsAreRefused(t *testing.T) {
	for _, gains := range []Gains{{}, {2, 0.5, 0.5, 0}, {1, math.NaN(), 1, 0.5}, {100, 200, 100, 50}} {
		if gains.Sound() {
			t.Errorf("%v pass", gains)
		}
	}
}
