package mission

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

// restSpeed is the most that a multirotor or payload may have at either end of a plan, in m/s.
const restSpeed = 0.05

// Route is a plan that has passed the executor's own check.
type Route struct {
	team problem.Team
	plan *problem.Plan
	path leg // for multirotors
}

// Admit checks a plan against the team, workspace, obstacles and reserves of p, wherever it starts and ends.
// That takes too long for a tick, so call it on another goroutine than the mission's.
func Admit(p *problem.Problem, plan *problem.Plan) (*Route, error) {
	if len(plan.Actions) == 0 || len(plan.States) == 0 {
		return nil, fmt.Errorf("%w: it has no steps", ErrInvalidPlan)
	}
	anywhere := *p
	anywhere.Start, anywhere.Goal, anywhere.Via = plan.States[0], plan.States[len(plan.States)-1], nil
	if report := planner.Check(&anywhere, plan); !report.Valid() {
		return nil, fmt.Errorf("%w: %s", ErrInvalidPlan, report.Faults[0].Message)
	}
	return newRoute(p.Team, plan, false)
}

// newRoute takes a plan that has passed the check. It must end at rest, and begin so unless the team is under way.
func newRoute(team problem.Team, plan *problem.Plan, underWay bool) (*Route, error) {
	route := &Route{team: team, plan: plan}
	r, flying := rigOf(team)
	if !flying {
		return route, nil
	}
	reference := r.kind.Reference(plan)
	route.path = leg{reference.Duration(), func(t float64) driver.Setpoint { return r.setpoint(reference.At(t)) }}
	// The reference ends in a hover whatever the plan does, so look at the step before it.
	ends := []float64{0, reference.Duration() - plan.Dt}
	if underWay {
		ends = ends[1:]
	}
	for _, t := range ends {
		end := route.path.at(t)
		for _, body := range motions(&end) {
			if speed := r3.Norm(body.Velocity); speed > restSpeed+plan.Dt*r3.Norm(body.Acceleration) {
				return nil, fmt.Errorf("%w: it must start and end at rest, but a body has %.2f m/s at %.2f s", ErrInvalidPlan, speed, t)
			}
		}
	}
	return route, nil
}

// start is where the route wants each body at first.
func (r *Route) start() []r3.Vec {
	if r.path.setpoint != nil {
		return places(r.path.at(0))
	}
	return r.placesAt(0)
}

// placesAt is where the route wants each robot at a time.
func (r *Route) placesAt(t float64) []r3.Vec {
	last := len(r.plan.Actions)
	step, part := math.Modf(min(max(t/r.plan.Dt, 0), float64(last)))
	from, to := r.team.Poses(r.plan.States[int(step)]), r.team.Poses(r.plan.States[min(int(step)+1, last)])
	at := make([]r3.Vec, len(from))
	for i := range at {
		at[i] = vec.Between(from[i].Position, to[i].Position, part)
	}
	return at
}

// setpoint takes the cable forces out of the robots' accelerations, since legs scale them separately.
func (r rig) setpoint(s control.TeamSetpoint) driver.Setpoint {
	out := driver.Setpoint{Payload: s.Payload, Robots: make([]driver.RobotSetpoint, len(s.Robots)), Carrying: true}
	for i, robot := range s.Robots {
		robot.Acceleration = robot.Own(r.Robots[i].Mass)
		out.Robots[i] = driver.RobotSetpoint{
			Motion: robot.Motion, Yaw: robot.Yaw, Rates: robot.Rates, Force: robot.Cable.Force, CableRate: robot.Cable.Rate,
		}
	}
	return out
}
