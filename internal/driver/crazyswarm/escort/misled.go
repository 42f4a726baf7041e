package escort

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/planner/problem"
)

// Absorb allows for a robot that was told once more where it was age seconds ago, and so believes
// itself slower. It reports false if that is too far back to allow for.
func (e *Escort) Absorb(robot int, age float64) bool {
	const (
		framePeriod = 0.01 // s
		braking     = 7    // 1/s, from the position's surprise to the velocity; a fit to the filter
		farthest    = 0.04 // m
	)
	r := &e.Robots[robot]
	surprise := r3.Scale(-framePeriod*math.Floor(age/framePeriod), r.Wanted.Velocity)
	if vec.Length(surprise) > farthest {
		return false
	}
	r.Delusion.nudge(r3.Scale(braking, surprise))
	return true
}

// Restart is for a robot whose filter is about to be restarted in flight, after which it believes
// itself level and at rest. It returns the position and the heading to start from. The robot was
// last seen age seconds ago. Without its attitude, the tilt is taken for the one that was wanted.
func (e *Escort) Restart(robot int, seen problem.Pose, oriented bool, age float64) (position r3.Vec, heading float64) {
	const (
		ahead  = firmware.TicksPerPlanning*firmware.Tick + streamDelay // s, from the latest setpoint to the restart
		oldest = 0.05                                                  // s, of an attitude that is better than the wanted one
	)
	r := &e.Robots[robot]
	want := &r.Wanted
	velocity := vec.AddScaled(want.Velocity, ahead, want.Own(e.team.Robots[robot].Mass))
	thrust, since, heading := vec.AddScaled(r3.Add(want.Acceleration, vec.UpwardG), rotorDrag, velocity), ahead, want.Yaw
	if oriented && age < oldest {
		axes := control.AxesOf(seen.Orientation)
		thrust, since, heading = r3.Scale(vec.Length(thrust), axes.Z), seenDelay+age+streamDelay, axes.Yaw()
	}
	r.Delusion = delusion{Velocity: r3.Scale(-1, velocity)}
	r.Delusion.settle(vec.AddScaled(thrust, since, tiltingJerk(want)))
	return vec.AddScaled(seen.Position, age+streamDelay, velocity), heading
}
