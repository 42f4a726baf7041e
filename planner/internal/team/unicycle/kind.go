package unicycle

import (
	"fmt"
	"slices"

	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// Kind implements [team.Kind].
type Kind struct{}

// Names implements [team.Kind].
func (Kind) Names() (ours, dynobench string) { return "unicycles", "unicyclesWithRods" }

// BuiltIn implements [team.Kind].
func (Kind) BuiltIn(n int) []team.Named {
	if n < 2 {
		return nil
	}
	noRight, big, name := smallUnicycles(n), smallUnicycles(n), fmt.Sprint("unicyclesWithRods_", n)
	noRight.MinTurn = 0
	big.RodLengths, big.Width = slices.Repeat([]float64{0.381}, n-1), 0.1
	if n == 2 {
		big.MinSpeed, big.MaxSpeed, big.MinTurn, big.MaxTurn = -1.5, 1.5, -1.5, 1.5
	}
	return []team.Named{{Name: name, Team: smallUnicycles(n)}, {Name: name + "_no_right", Team: noRight}, {Name: name + "_big", Team: big}}
}

// smallUnicycles returns the paper's simulated team on the ground: n robots on half-metre rods.
func smallUnicycles(n int) *problem.Unicycles {
	return &problem.Unicycles{
		RodLengths: slices.Repeat([]float64{0.5}, n-1),
		Length:     0.1, Width: 0.05,
		MinSpeed: -0.5, MaxSpeed: 0.5,
		MinTurn: -0.5, MaxTurn: 0.5,
		Dt: 0.1,
	}
}

// Model implements [team.Model].
type Model struct{ *problem.Unicycles }

// RobotPrefix implements [team.Model].
func (Model) RobotPrefix() string { return "robot" }

// Team implements [team.Model].
func (m Model) Team(reserves *problem.Reserves) team.Team {
	if reserves != nil {
		return NewWheeled(m.Unicycles, *reserves)
	}
	return New(m.Unicycles)
}

// Overload implements [team.Model]. A chain carries nothing.
func (Model) Overload() error { return nil }
