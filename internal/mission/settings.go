package mission

import (
	"cmp"
	"slices"
	"time"

	"pcdbcbs/planner/problem"
)

// Settings say what a mission puts up with. Distances are in metres.
type Settings struct {
	MaxPoseAge     time.Duration // after which a body counts as lost
	MaxError       float64       // between any body and its setpoint
	StartTolerance float64       // between any body and its place at the start of a plan
	MaxHover       time.Duration // without a plan, after which the team lands; zero is for ever
	Deceleration   float64       // m/s², the mean of the fastest body while multirotors stop
}

// DefaultSettings scales the distances to the team's cables or rods.
func DefaultSettings(team problem.Team) Settings {
	link := shortestLink(team)
	return Settings{
		MaxPoseAge: 250 * time.Millisecond, MaxError: 0.3 * link, StartTolerance: 0.2 * link,
		MaxHover: 2 * time.Minute, Deceleration: 1,
	}
}

func shortestLink(team problem.Team) float64 {
	return slices.MinFunc(team.Links(), func(a, b problem.Link) int { return cmp.Compare(a.Length, b.Length) }).Length
}
