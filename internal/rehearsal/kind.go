package rehearsal

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// kind is all that differs between teams in the air and on the ground.
type kind interface {
	// reserves returns the defaults that a firmware can follow, or the likely ones if that is empty.
	reserves(firmware string) problem.Reserves
	// calm returns reserves under which the team takes about 1/pace times as long.
	calm(r problem.Reserves, pace float64) problem.Reserves
	// leeway is the least clearance that a plan must keep in simulation before it is offered, m.
	leeway() float64
	// stages are those of a rehearsal, in order.
	stages() []stage
	// height is that of the lowest point that must stay off the floor; +Inf if there is none.
	height(state []float64) float64
	// stay returns a plan of one step that keeps the team in a state at rest.
	stay(state []float64) *problem.Plan
	// atRest returns the states nearest to a problem's ends in which the team can stay, with its reserves.
	atRest(p *problem.Problem) (start, goal []float64, err error)

	// firmwares lists what the robots can run, the default first, and likely those that a plan
	// must suit when the settings name none.
	firmwares() []string
	likely() []string
	// follow simulates a well-formed plan once, under disturbances drawn from seed, with the
	// firmware that the settings name. Several calls may run at once.
	follow(p *problem.Problem, plan *problem.Plan, s *Settings, seed uint64) Run
}

func kindOf(team problem.Team) kind {
	if wheeled, ok := team.(*problem.Unicycles); ok {
		return driving{wheeled}
	}
	return flying{team.(*problem.Multirotors)}
}

// Run is one simulated attempt to follow a plan.
type Run struct {
	Samples    []Sample // evenly spaced, at the same times in every run; they may begin before the plan and outlast it
	Energy     float64  // used during the plan, J; zero if the simulator has no model of it
	Nearest    string   // the two things that came nearest, such as "robot 1 and obstacle 2"; may be empty
	WithinTeam bool     // both of those are parts of the team
	GaveUp     error    // why the robots stopped before the plan's end, if they did
}

// Sample is one instant of a [Run].
type Sample struct {
	Time            float64 // since the plan began
	Planned, Actual r3.Vec  // the team's anchor
	Error           float64 // m: of the payload, or the mean over the wheeled robots
	Clearance       float64 // m; negative in a collision
	Robots          []problem.Pose
}
