package crazyflie

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/escort"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/sim/simtest"
)

// tug is the truth of a robot that sways along x, while from the first second on a cable pulls it that way too.
func tug(time float64) (robot control.Motion, attitude quat.Number) {
	const size, rate = 0.05, 3.0
	sin, cos := math.Sincos(rate * time)
	swell := func(from float64) float64 { return (1 - math.Cos(math.Pi*min(max(time-from, 0), 1))) / 2 }
	robot = control.Motion{
		Position:     r3.Vec{X: size * (time*rate - sin) / 3, Z: 0.5},
		Velocity:     r3.Vec{X: size * rate * (1 - cos) / 3},
		Acceleration: r3.Vec{X: size * rate * rate * sin / 3},
	}
	pull := r3.Vec{X: swell(1) - swell(4)/2}
	return robot, control.Attitude(r3.Add(r3.Sub(robot.Acceleration, pull), vec.UpwardG), 0)
}

// tugged shows a firmware that flight through perfect sensors, and calls watch every 10 ms.
func tugged(c *Firmware, seen func(time float64) bool, watch func(time float64, off aerial.State)) {
	for tick := range 6001 {
		time := float64(tick) * firmware.Tick
		robot, attitude := tug(time)
		_, next := tug(time + firmware.Tick)
		axes, turn := control.AxesOf(attitude), quat.Mul(quat.Conj(attitude), next)
		if tick%10 == 0 {
			if seen(time) {
				c.HearRobot(0, robot.Position, quat.Number{})
			}
			c.FullState(control.Setpoint{Motion: robot}) // the motors must turn for it to count as flying
		}
		c.Step(&aerial.IMU{Rates: r3.Vec{Y: 2 * turn.Jmag / firmware.Tick}, SpecificForce: axes.ToBody(r3.Add(robot.Acceleration, vec.UpwardG))})
		if estimate := c.Estimate(); tick%10 == 5 {
			watch(time, aerial.State{
				Position: r3.Sub(estimate.Position, robot.Position), Velocity: r3.Sub(estimate.Velocity, robot.Velocity),
				Attitude: quat.Mul(estimate.Attitude, quat.Conj(attitude)),
			})
		}
	}
}

func lonelyRobot(parameters map[string]float64) *Firmware {
	team := simtest.Crazyflies(2)
	c := New(team, 0, false)
	c.set(parameters)
	return c
}

func untilTheLastSecond(time float64) bool { return time < 5 }

// The errors of the pitch (rad), the velocity and the position were recorded every half second from
// Bitcraze's firmware 2026.08, built for the host.
func TestTheFilterErrsAsTheFirmwaresDoes(t *testing.T) {
	for name, test := range map[string]struct {
		parameters map[string]float64
		recorded   [][3]float64
	}{
		"as shipped": {nil, [][3]float64{
			{0, -0.0008, -0.0004}, {0.0003, 0.0012, 0}, {0.0019, -0.0668, -0.005}, {0.0241, -0.2185, -0.0268},
			{0.0666, -0.1354, -0.0238}, {0.0906, -0.0377, -0.0083}, {0.0965, -0.0109, -0.0023}, {0.0961, -0.0143, -0.0022},
			{0.0956, 0.0179, -0.0001}, {0.0884, 0.104, 0.0119}, {0.0884, 0.2888, 0.11}, {0.0879, 0.4717, 0.3003},
		}},
		"as the host sets it": {escort.FilterParameters(1), [][3]float64{
			{0.0005, -0.0006, -0.0003}, {-0.0001, 0.0003, -0.0002}, {0.0057, -0.0233, -0.0008}, {0.0335, -0.0426, -0.0018},
			{0.062, -0.0209, -0.001}, {0.0785, -0.0095, -0.0002}, {0.0871, -0.0107, -0.0004}, {0.0928, -0.0095, -0.0008},
			{0.0935, 0.0107, 0}, {0.0819, 0.0203, 0.0006}, {0.0819, 0.1735, 0.049}, {0.0815, 0.3247, 0.1737},
		}},
	} {
		samples := 0
		tugged(lonelyRobot(test.parameters), untilTheLastSecond, func(time float64, off aerial.State) {
			if int(time*100)%50 != 49 {
				return
			}
			got, want := [3]float64{2 * off.Attitude.Jmag, off.Velocity.X, off.Position.X}, test.recorded[samples]
			if samples++; math.Abs(got[0]-want[0]) > 0.002 || math.Abs(got[1]-want[1]) > 0.012 || math.Abs(got[2]-want[2]) > 0.01 {
				t.Errorf("%s, at %.1f s: the errors are %.4f, want %.4f", name, time, got, want)
			}
		})
		if samples != len(test.recorded) {
			t.Errorf("%s: %d samples", name, samples)
		}
	}
}

func TestTheHostPredictsTheFiltersErrors(t *testing.T) {
	e := escort.New(simtest.Crazyflies(1))
	d := &e.Robots[0].Delusion
	var largest float64
	tugged(lonelyRobot(escort.FilterParameters(1)), untilTheLastSecond, func(time float64, off aerial.State) {
		robot, attitude := tug(time)
		if d.Advance(r3.Add(robot.Acceleration, vec.UpwardG), control.AxesOf(attitude).Z, untilTheLastSecond(time), 0.01); time < 1 {
			return
		}
		largest = max(largest, math.Abs(off.Position.X))
		simtest.WantVec(t, "the tilt", d.Tilt, r3.Vec{X: 2 * off.Attitude.Jmag}, 0.015)
		simtest.WantVec(t, "the velocity's error", d.Velocity, off.Velocity, 0.05)
		simtest.WantVec(t, "the position's error", d.Position, off.Position, 0.03)
	})
	if largest < 0.08 {
		t.Errorf("without motion capture the filter strays by only %.3f m, which tests nothing", largest)
	}
}
