// Package kind is all that the robots' side asks of a kind of team. Package kinds lists the answers.
package kind

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/team/mark"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

// Team is a well-formed team of package problem, with all that depends on its kind. Bodies are in
// the order of [problem.Team.Bodies]. It keeps no state, so it is safe for concurrent use.
type Team interface {
	Hardware
	Sensing
	Showing
}

// Hardware is what a team's real robots run, and what they need of a plan.
type Hardware interface {
	// Driver names the one that the team gets unless the user chooses.
	Driver() string
	// Firmwares lists what the robots can run, the default first, and LikelyFirmwares those that a plan
	// must suit when the user names none.
	Firmwares() []string
	LikelyFirmwares() []string
	// Reserves returns the defaults that a firmware can follow, or the default firmware if that is empty.
	Reserves(firmware string) problem.Reserves
	// Calm returns reserves under which the team takes about 1/pace times as long.
	Calm(r problem.Reserves, pace float64) problem.Reserves
	// AtRest returns the states nearest to a problem's ends in which the team can stay, with its reserves.
	AtRest(p *problem.Problem) (start, goal []float64, err error)
	// Stay returns a plan of one step that keeps the team in such a state.
	Stay(state []float64) *problem.Plan
	// Height is that of the lowest point that must stay off the floor; +Inf if there is none.
	Height(state []float64) float64
	// Notice is how long before it takes effect the executor needs a plan of some duration, s.
	Notice(duration float64) float64
	// Leeway is the least clearance that a plan must keep in its rehearsal, m.
	Leeway() float64
	// Stages are those of that rehearsal, in order.
	Stages() []Stage
}

// Stage is a point at which a rehearsal may pass. After so many runs, an unlucky one is taken to lie
// so many standard deviations below the mean of their least clearances. Few runs say little about
// the spread, so an early stage passes only a plan with room to spare.
type Stage struct {
	Runs       int
	Deviations float64
}

// Sensing is what motion capture tells of a team.
type Sensing interface {
	// Fit returns the state at rest whose bodies are nearest to the measured ones, by least squares.
	// It refuses a link that is measured more than tolerance from its length.
	Fit(bodies []Body, tolerance float64) ([]float64, error)
	// StateAlong returns the state at rest whose links point as those between the bodies do.
	StateAlong(bodies []problem.Pose) []float64
	// AnchorAmong is [problem.Team.Anchor] for bodies that need not form a state.
	AnchorAmong(bodies []problem.Pose) r3.Vec
}

// Body is one body as it was measured.
type Body struct {
	problem.Pose
	Name     string
	Oriented bool // false for a single marker, whose Orientation is level
}

// Showing is a team in pictures and tables. Plans must be well formed, but need not be valid.
type Showing interface {
	// About counts the team in words.
	About() string
	// Shape is what the planner keeps clear of a body.
	Shape(body int) Shape
	// Marks draws a robot and the anchor, each in its own frame, and a link between two offsets from its bodies.
	Marks(colour string) (robot, anchor []mark.Mark, link mark.Mark)
	// MotorUse is the share of its limit that a robot's hardest-working input takes.
	MotorUse(action []float64, robot int) float64
	// Strain is what the links do to the robots. verdicts has the checker's for each step.
	Strain(plan *problem.Plan, verdicts []planner.Report) Gauge
	// Tables has the columns of each body.
	Tables(plan *problem.Plan) []Table
	// Energy is what all motors use, in J; zero if there is no model of it.
	Energy(plan *problem.Plan) float64
}

// Shape is a ball, or else a rectangle on the ground.
type Shape struct{ Radius, Length, Width float64 }

// Gauge is a quantity at each step of a plan.
type Gauge struct {
	Title, Unit string
	PerRobot    bool // or else At ignores the robot
	Positive    bool // a valid plan keeps it above zero
	At          func(step, robot int) float64
}

// Table has a row for each state of a plan.
type Table struct {
	Header string // names with commas between
	Row    func(step int) []float64
}

// Flying is a team whose robots hang on cables, and follow a stream of setpoints.
type Flying interface {
	Team
	// Rig returns its robots, their cables and the payload's mass.
	Rig() *problem.Multirotors
	// Hover returns the setpoints that hold the team still in the formation of a state.
	Hover(state []float64) control.TeamSetpoint
	// Reference returns the setpoints of a plan.
	Reference(plan *problem.Plan) *control.Reference
	// Clearance returns the least gap from the payload, a robot or a cable to an obstacle, and from
	// a robot to another or its cable.
	Clearance(robots []r3.Vec, payload r3.Vec, obstacles []problem.Obstacle) Gap
}
