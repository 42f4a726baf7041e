package crazyswarm

import (
	"errors"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/planner/problem"
)

// doubtHeading restarts a robot's filter and, for as long as it holds, makes the filter less sure of
// its heading. As shipped it is so sure that it never learns better from a single marker.
var doubtHeading = values{restartFilter: 1, headingNoise: 60}

const (
	riseTime, swayTime = 0.6, 2.0 // s
	swayRate           = 6        // rad/s
	lookAhead          = 0.15     // s
)

// Shares of the height that the mission allows for a hop.
const (
	trialShare = 0.4 // so low that a robot can simply be dropped
	swayShare  = 0.3
	strayShare = 0.9
)

const tick = 10 * time.Millisecond // of the mission

// A robot that needs a trim of its thrust beyond these is not the one that plans are rehearsed with.
const leastTrim, mostTrim = 0.55, 1.25

// trial is a first, low hop on slack cables. The team sways along x, from which each filter learns
// its heading, and the escort learns each robot's thrust.
type trial struct {
	*swarm
	hop      float64
	standing []driver.RobotSetpoint // nil until it begins
	offsets  []r3.Vec               // from the setpoints, smoothed
	looked   []time.Duration        // when each was last measured
}

// step is the last errand of arming. It leaves the robots in the air, and Running.
func (t *trial) step(waited time.Duration) (done bool, err error) {
	if t.standing == nil {
		t.offsets, t.looked = make([]r3.Vec, len(t.robots)), make([]time.Duration, len(t.robots))
		for i := range t.robots {
			t.standing = append(t.standing, driver.RobotSetpoint{Motion: control.Motion{Position: t.bodies[i].Position}, Yaw: t.heading(i)})
		}
	}
	for i := range t.robots {
		t.robots[i].lifting = waited.Seconds() >= riseTime/2
	}
	s := t.at(waited.Seconds())
	err = t.each(func(i int) error { return t.astray(i, s.Robots[i].Position) })
	if done = waited.Seconds() >= riseTime/2+swayTime; done && err == nil {
		err = t.each(t.misjudged)
	}
	if err != nil {
		t.server.stopSetpoints() // a robot that steers the wrong way runs off faster than it could land
		return true, err
	}
	if t.Send(s); done {
		t.phase = driver.Running
	}
	return done, nil
}

func (t *trial) at(time float64) (s driver.Setpoint) {
	z := wave(trialShare*t.hop, min(time, riseTime), []tone{{0.5, 0}, {-0.5, math.Pi / riseTime}})
	if time > riseTime {
		z[2] = 0
	}
	var x [4]float64
	if swaying, beat := time-riseTime/2, 2*math.Pi/swayTime; 0 < swaying && swaying < swayTime { // it swells and fades as a raised cosine
		x = wave(swayShare*t.hop, swaying, []tone{{0.5, swayRate}, {-0.25, swayRate - beat}, {-0.25, swayRate + beat}})
	}
	for _, robot := range t.standing {
		robot.Motion = control.Motion{
			Position: r3.Add(robot.Position, r3.Vec{X: x[0], Z: z[0]}), Velocity: r3.Vec{X: x[1], Z: z[1]}, Acceleration: r3.Vec{X: x[2], Z: z[2]},
		}
		robot.Rates = r3.Rotate(r3.Vec{Y: x[3] / problem.Gravity}, -robot.Yaw, r3.Vec{Z: 1})
		s.Robots = append(s.Robots, robot)
	}
	return s
}

// tone is a cosine, with its rate in rad/s.
type tone struct{ share, rate float64 }

// wave returns a sum of tones, and its first three derivatives.
func wave(size, time float64, tones []tone) (sum [4]float64) {
	for _, t := range tones {
		for k := range sum {
			sum[k] += size * t.share * math.Pow(t.rate, float64(k)) * math.Cos(t.rate*time+float64(k)*math.Pi/2)
		}
	}
	return sum
}

// astray looks ahead, so that a robot that runs off is caught sooner than one that hangs askew.
func (t *trial) astray(i int, place r3.Vec) error {
	const memory = 0.05 // s
	if t.belied(t.bodies[i]) {
		return fmt.Errorf("cannot go on with its first hop, since in motion capture it %w", t.bodies[i].Doubt)
	}
	if !t.bodies[i].Fresh(t.now, 2*tick) {
		return nil
	}
	// What has built up over a drop-out or a stall is no sudden move.
	off, gap := r3.Sub(t.bodies[i].Position, place), (t.now - t.looked[i]).Seconds()
	rate := r3.Scale(1/max(memory, gap), r3.Sub(off, t.offsets[i]))
	t.offsets[i], t.looked[i] = r3.Add(t.offsets[i], r3.Scale(gap, rate)), t.now
	if soon := r3.Add(off, r3.Scale(lookAhead, rate)); math.Hypot(soon.X, soon.Y) > strayShare*t.hop {
		return errors.New("ran off sideways in its first hop, as a robot does that faces far from x: " +
			"stand it facing along x, centre its battery, and check that motion capture has not swapped two robots")
	}
	return nil
}

// misjudged checks the thrust of a robot that has risen. The mission deals with one that has not.
func (t *trial) misjudged(i int) error {
	trim := t.escort.Trim(i)
	if t.bodies[i].Position.Z-t.standing[i].Position.Z < trialShare*t.hop/2 || leastTrim < trim && trim < mostTrim {
		return nil
	}
	return fmt.Errorf("hovers on %.0f %% of the thrust that a %s of %.1f g should need: weigh it, check its propellers and battery, "+
		"and leave %s out of crazyflies.yaml", 100*trim, t.platform(i).Name, 1000*t.team.Robots[i].Mass, thrustScale)
}
