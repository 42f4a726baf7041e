package mission

import (
	"errors"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/mission/react"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/planner/problem"
)

// Course describes the motion for a planner that reacts.
func (m *Mission) Course() react.Course {
	c := m.pilot.course()
	c.ID, c.Orders = m.courses, m.orders
	return c
}

// overrule ends any goal, and voids the proposals that are on their way, even to a team at rest.
func (m *Mission) overrule() { m.orders, m.courses = m.orders+1, m.courses+1 }

// Guard returns one that keeps some room, and knows how long this team takes to stop.
func (m *Mission) Guard(room float64) *react.Guard {
	const wheelsStop = 0.6 // s; they cover half of the way that they would in that time
	if _, flying := m.pilot.(*flight); !flying {
		return &react.Guard{Room: room, Braking: func(float64) float64 { return wheelsStop }}
	}
	deceleration := m.settings.Deceleration
	return &react.Guard{Room: room, Braking: func(speed float64) float64 { return max(shortestBraking, speed/deceleration) }}
}

// Yield stops a team that is still on a course, for what is in its way. Unlike [Mission.Stop], that keeps its goal.
func (m *Mission) Yield(course uint32) {
	if course == m.courses && (m.state == Following || m.state == Loading) {
		m.pilot.stop(ErrBlocked)
	}
}

// AdmitProposal is [Admit] for what is to follow a course, among obstacles that count time from its instant.
func AdmitProposal(p *problem.Problem, c *react.Course, proposal *react.Proposal) (*Route, error) {
	if fault := c.Verify(p, proposal); fault != "" {
		return nil, fmt.Errorf("%w: %s", ErrInvalidPlan, fault)
	}
	return newRoute(p.Team, proposal.Plan, proposal.Shared > 0)
}

// Splice goes on along the route of a proposal, if that is in time for the course that it follows.
func (m *Mission) Splice(route *Route, proposal *react.Proposal) error {
	c := m.Course()
	switch {
	case !c.Open || c.ID != proposal.Follows:
		return fmt.Errorf("%w: the team is no longer on the course that it follows", ErrLate)
	case c.Plan == nil:
		_, err := m.follow(route, Tick.Seconds(), m.pilot.reaches(route))
		return err
	case float64(proposal.From+proposal.Shared)*c.Plan.Dt < c.Elapsed || float64(proposal.From)*c.Plan.Dt > max(c.Elapsed, 0):
		return fmt.Errorf("%w: the team is not on the steps that it shares", ErrLate)
	}
	return m.pilot.splice(route, proposal)
}

// Hover takes over multirotors that hover in a state above a floor, as those of a simulation do.
func (m *Mission) Hover(state []float64, floor float64) {
	if f, flying := m.pilot.(*flight); flying {
		for range m.bodies {
			f.floor = append(f.floor, floor)
		}
		f.fly(hold(f.rig.setpoint(f.rig.kind.Hover(state)), 0))
		m.state = Hovering
	}
}

func (f *flight) course() react.Course {
	if len(f.legs) == 0 || !f.state.Moving() {
		return react.Course{}
	}
	c := react.Course{Open: f.state == Hovering || f.state == Following}
	if f.state == Following && len(f.legs) > 1 {
		if c.Plan, c.Elapsed = f.route.plan, f.clock; !f.onPath() {
			c.Elapsed -= f.legs[0].duration
		}
		return c
	}
	end := f.legs[len(f.legs)-1].end()
	var poses []problem.Pose
	for _, robot := range end.Robots {
		poses = append(poses, problem.Pose{Position: robot.Position, Orientation: quat.Number(r3.NewRotation(robot.Yaw, r3.Vec{Z: 1}))})
	}
	c.Rest = f.rig.kind.StateAlong(append(poses, problem.Pose{Position: end.Payload.Position, Orientation: quat.Number{Real: 1}}))
	return c
}

// reaches widens the start's tolerance if the way there is clear, since a team that has stopped in
// mid-swing is some way from any formation that a plan can begin with.
func (f *flight) reaches(route *Route) float64 {
	const wider = 3
	if f.tightest(f.rig.glide(f.legs[0].at(f.clock), f.rig.still(route.path, 0), leadInTime)).Distance > 0 {
		return wider * f.settings.StartTolerance
	}
	return f.settings.StartTolerance
}

func (d *drive) reaches(*Route) float64 { return d.settings.StartTolerance }

// splice changes over at once, as the two routes agree for now.
func (f *flight) splice(route *Route, proposal *react.Proposal) error {
	path := withHeadings(route.path, f.route.path.at(0))
	legs := []leg{path, hold(f.rig.still(path, path.duration), 0)}
	if f.onPath() {
		f.legs, f.clock = legs, f.clock-float64(proposal.From)*route.plan.Dt
	} else {
		f.legs = append(f.legs[:1:1], legs...)
	}
	f.route = &Route{team: route.team, plan: route.plan, path: path}
	f.courses++
	return nil
}

// withHeadings gives the robots on a leg those of a setpoint. A plan's own drift, and are not flown.
func withHeadings(l leg, like driver.Setpoint) leg {
	return leg{l.duration, func(t float64) driver.Setpoint {
		s := l.at(t)
		for i := range s.Robots {
			robot := &s.Robots[i]
			robot.Yaw, robot.Rates = like.Robots[i].Yaw, r3.Rotate(robot.Rates, robot.Yaw-like.Robots[i].Yaw, r3.Vec{Z: 1})
		}
		return s
	}}
}

func (d *drive) course() react.Course {
	switch d.state {
	case Loading:
		return react.Course{Plan: d.route.plan, Elapsed: math.Min(d.inState().Seconds()-kinds.Of(d.team).Notice(d.route.plan.Duration()), 0)}
	case Following:
		return react.Course{Plan: d.route.plan, Elapsed: (d.status.Elapsed - d.status.Countdown).Seconds(), Open: d.next == nil && d.status.Countdown == 0}
	default:
		if d.lostBodies() != nil {
			return react.Course{}
		}
		var poses []problem.Pose
		for _, body := range d.bodies {
			poses = append(poses, body.Pose)
		}
		return react.Course{Rest: kinds.Of(d.team).StateAlong(poses), Open: d.state == Idle}
	}
}

// splice begins an upload. Robots that cannot take one while they drive stop first, unless it is not worth that.
func (d *drive) splice(route *Route, proposal *react.Proposal) error {
	seconds := func(steps int) time.Duration { return time.Duration(math.Round(float64(steps) * route.plan.Dt * 1e9)) }
	if changer, ok := d.ground.(driver.Changer); ok && !d.status.StopsFirst {
		d.next, d.optional, d.changes = route, proposal.Optional, d.status.Changes
		changer.Change(route.plan, seconds(proposal.From), seconds(proposal.From+proposal.Shared))
		return nil
	}
	if !proposal.Optional {
		d.stop(ErrBlocked)
	}
	return errors.New("these robots take a new plan only at rest")
}

// changeOver follows the driver, which has changed to the next route, or has given it up, or is still at it.
func (d *drive) changeOver() {
	switch {
	case d.next == nil || d.status.Changing && d.status.Changes == d.changes:
		return
	case d.status.Changes != d.changes:
		d.route, d.entered = d.next, d.now
		d.courses++
	case d.status.StopsFirst && !d.optional:
		d.stop(ErrBlocked)
	}
	d.next = nil
}
