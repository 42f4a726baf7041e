package control

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// HeardRepeat is for a robot that was told its previous position once more, and so believes itself slower.
func (e *Escort) HeardRepeat(robot int) {
	const braking = 0.07 // of the velocity; a fit to the filter, at 100 frames a second
	r := &e.Robots[robot]
	r.Delusion.nudge(r3.Scale(-braking, r.Wanted.Velocity))
}

// Restart is for a robot whose filter is about to be restarted in flight, after which it believes
// itself level and at rest. It returns the position and the heading to start from. The robot was
// last seen age seconds ago. Without its attitude, the tilt is taken for the one that was wanted.
func (e *Escort) Restart(robot int, seen problem.Pose, oriented bool, age float64) (position r3.Vec, heading float64) {
	const (
		ahead  = ticksPerPlanning*Tick + streamDelay // s, from the latest setpoint to the restart
		oldest = 0.05                                // s, of an attitude that is better than the wanted one
	)
	r := &e.Robots[robot]
	want := &r.Wanted
	velocity := addScaled(want.Velocity, ahead, e.own(robot, want))
	thrust, since, heading := addScaled(r3.Add(want.Acceleration, upwardG), rotorDrag, velocity), ahead, want.Yaw
	if oriented && age < oldest {
		axes := AxesOf(seen.Orientation)
		thrust, since, heading = r3.Scale(length(thrust), axes.Z), seenDelay+age+streamDelay, axes.Yaw()
	}
	r.Delusion = delusion{Velocity: r3.Scale(-1, velocity)}
	r.Delusion.settle(addScaled(thrust, since, want.tiltingJerk()))
	return addScaled(seen.Position, age+streamDelay, velocity), heading
}
