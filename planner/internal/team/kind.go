package team

import (
	"pcdbcbs/internal/userfile/yamldoc"
	"pcdbcbs/planner/problem"
)

// MaxRobots is the largest team that a file may have.
const MaxRobots = 64

// Kind is a kind of team, as files know it. Its readers record what is wrong in the value that they
// are given, and return a team all the same.
type Kind interface {
	// Names returns its type in our layout, and its dynamics in dynobench's.
	Names() (ours, dynobench string)
	// Read reads the team of our own layout. What the file leaves out is as in the paper.
	Read(v yamldoc.Value) problem.Team
	// ReadDynobench reads a model file.
	ReadDynobench(v yamldoc.Value) problem.Team
	// BuiltIn returns the models of n robots that the paper's authors have.
	BuiltIn(n int) []Named
}

// Named is a team by the name that dynobench problems give it.
type Named struct {
	Name string
	Team problem.Team
}

// Model is a well-formed team of package problem, with all that depends on its kind.
type Model interface {
	// RobotPrefix and a number from 1 name a robot that a file does not.
	RobotPrefix() string
	// ReadFormation returns a state at rest around the origin: the default one, unless v is given.
	ReadFormation(v yamldoc.Value) []float64
	// ReadState reads a whole state.
	ReadState(v yamldoc.Value) []float64
	// Overload returns why the team cannot bear its payload in any state, or nil.
	Overload() error
	// Team returns what the search and the optimiser work on. reserves may be nil.
	Team(reserves *problem.Reserves) Team
}
