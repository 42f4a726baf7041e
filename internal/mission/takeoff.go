package mission

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/vec"
)

// Shares of a cable's length.
const (
	hopShare   = 0.25 // how high the robots rise to show that they can
	slackShare = 0.95 // the farthest that a robot goes from the payload before its cable takes load
	liftShare  = 0.2  // the least that the payload is lifted
)

// Times in seconds.
const (
	risePatience = 4.0 // after the hop's setpoints, for every robot to be up
	tightenTime  = 1.0
	settleTime   = 1.0
)

// prepareTakeOff lays out the whole climb, and returns why not all of it is free.
func (f *flight) prepareTakeOff() error {
	standing := f.measured()
	if lying := standing.Payload.Position.Z; lying > f.lowest+downShare*shortestLink(f.team) {
		return fmt.Errorf("%w: the payload lies at z = %.2f m, but the scene lets plans go down to %.2f m; give it that floor, or move it up",
			ErrObstructed, lying, f.lowest)
	}
	f.floor = f.floor[:0]
	for _, place := range places(standing) {
		f.floor = append(f.floor, place.Z)
	}
	f.hop = clone(standing)
	for i, robot := range standing.Robots {
		f.hop.Robots[i].Position.Z += f.hopHeight()
		length := f.rig.Robots[i].CableLength
		if r3.Norm(r3.Sub(f.hop.Robots[i].Position, standing.Payload.Position)) > slackShare*length {
			return fmt.Errorf("%w: %s is %.2f m from the payload, so its cable of %.2f m would be taut at once; put both on the floor, closer together",
				ErrObstructed, f.names[i], r3.Norm(r3.Sub(robot.Position, standing.Payload.Position)), length)
		}
	}
	hovering := f.formationOver(standing)
	taut := clone(hovering)
	for _, body := range motions(&taut) {
		body.Position.Z -= hovering.Payload.Position.Z - standing.Payload.Position.Z
	}
	taut.Carrying = false
	slack := clone(taut)
	for i := range slack.Robots {
		slack.Robots[i].Position, slack.Robots[i].Force = slackened(taut.Payload.Position, taut.Robots[i].Position), r3.Vec{}
	}
	f.climb = []leg{f.rig.glide(f.hop, slack, 1), f.rig.glide(slack, taut, tightenTime), f.rig.glide(taut, hovering, 1), hold(hovering, settleTime)}

	for _, l := range append([]leg{f.rig.glide(standing, f.hop, 1)}, f.climb...) {
		if gap := f.tightest(l); gap.Distance < 0 {
			return fmt.Errorf("%w: %v would touch", ErrObstructed, gap)
		}
	}
	return nil
}

func (f *flight) takeOff() {
	f.route, f.upset = nil, false
	f.air.Arm(f.hopHeight())
	f.enter(Arming, nil)
}

// slackened lowers a robot until its cable is slack, which brings it no nearer to the others. One
// whose cable is too flat for that moves along it.
func slackened(payload, robot r3.Vec) r3.Vec {
	cable := r3.Sub(robot, payload)
	rise2 := slackShare*slackShare*r3.Norm2(cable) - cable.X*cable.X - cable.Y*cable.Y
	if rise2 < hopShare*hopShare*r3.Norm2(cable) {
		return vec.Between(payload, robot, slackShare)
	}
	robot.Z = payload.Z + math.Sqrt(rise2)
	return robot
}

func (f *flight) hopHeight() float64 { return hopShare * shortestLink(f.team) }

// measured is the setpoint that keeps every body where it is, with slack cables.
func (f *flight) measured() driver.Setpoint {
	s := driver.Setpoint{Robots: make([]driver.RobotSetpoint, f.team.Size())}
	for i, body := range motions(&s) {
		body.Position = f.bodies[i].Position
	}
	for i := range s.Robots {
		s.Robots[i].Yaw = vec.Heading(f.bodies[i].Orientation)
	}
	return s
}

// formationOver is the hover at the height of the scene's start and straight above the payload,
// turned to suit where the robots stand.
func (f *flight) formationOver(standing driver.Setpoint) driver.Setpoint {
	start, payload := f.start, standing.Payload.Position
	var turn complex128
	for i, pose := range f.team.Poses(start) {
		planned, actual := r3.Sub(pose.Position, f.team.Anchor(start)), r3.Sub(standing.Robots[i].Position, payload)
		turn += complex(actual.X, actual.Y) * complex(planned.X, -planned.Y)
	}
	payload.Z = math.Max(f.team.Anchor(start).Z, payload.Z+liftShare*shortestLink(f.team))
	hovering := f.rig.setpoint(f.rig.kind.Hover(f.team.Place(start, payload, cmplx.Phase(turn))))
	for i := range hovering.Robots {
		hovering.Robots[i].Yaw = standing.Robots[i].Yaw
	}
	return hovering
}

// arm waits for the driver, and then begins the hop from wherever arming has left the robots.
func (f *flight) arm() {
	switch {
	case f.status.Phase == driver.Running:
		f.fly(f.rig.glide(f.measured(), f.hop, 1))
		f.enter(TakingOff, nil)
	case f.inState() > prepareTimeout:
		f.land(fmt.Errorf("%w: the robots were not armed within %v", ErrDriver, prepareTimeout))
	}
}

// rise goes on from the hop once every robot is up, and hovers once the driver is ready for a plan.
func (f *flight) rise(waited float64) {
	var grounded []string
	for i := range f.team.Size() {
		if height := f.bodies[i].Position.Z - f.floor[i]; height < f.hopHeight()/2 {
			grounded = append(grounded, fmt.Sprintf("%s is %.2f m up, not %.2f m", f.names[i], height, f.hopHeight()))
		}
	}
	switch {
	case f.climb != nil && grounded == nil:
		f.fly(f.climb...)
		f.climb = nil
	case f.climb == nil && f.status.Unready == nil:
		f.enter(Hovering, nil)
	case waited < risePatience:
	case grounded != nil:
		f.land(listed(ErrNoRise, grounded))
	default:
		f.land(fmt.Errorf("%w: %w", ErrDriver, f.status.Unready))
	}
}
