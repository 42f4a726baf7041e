package multirotor

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// Kind implements [team.Kind].
type Kind struct{}

// Names implements [team.Kind].
func (Kind) Names() (ours, dynobench string) { return "multirotors", "quad3dpayload_point" }

// BuiltIn implements [team.Kind].
func (Kind) BuiltIn(n int) []team.Named {
	simulated, name := crazyflies(n), fmt.Sprint("point_", n)
	if n == 3 || n == 4 {
		simulated.PayloadMass = 0.0054
	}
	return []team.Named{{Name: name, Team: simulated}, {Name: name + "_exp", Team: crazyflies(n)}}
}

// crazyflies returns the paper's team in the air: n Crazyflie 2.1 on half-metre cables.
func crazyflies(n int) *problem.Multirotors {
	robot := problem.Multirotor{
		Mass:        0.0356,
		Inertia:     r3.Vec{X: 16.571710e-6, Y: 16.655602e-6, Z: 29.261652e-6},
		CableLength: 0.5,
	}
	return &problem.Multirotors{
		Robots:      slices.Repeat([]problem.Multirotor{robot}, n),
		PayloadMass: 0.01,
		Radius:      0.1, ArmLength: 0.046, TorquePerForce: 0.006,
		MaxMotor: 1.4, MaxSpeed: 4, MaxRate: 8,
		Dt: 0.01,
	}
}

// Model implements [team.Model].
type Model struct{ *problem.Multirotors }

// RobotPrefix implements [team.Model].
func (Model) RobotPrefix() string { return "cf" }

// Team implements [team.Model].
func (m Model) Team(reserves *problem.Reserves) team.Team { return New(m.Multirotors, reserves) }

// Overload implements [team.Model]. No formation can improve on the whole team's thrust.
func (m Model) Overload() error {
	var spare float64 // kg
	for _, robot := range m.Robots {
		spare += (m.MaxMotor - 1) * robot.Mass
	}
	if m.PayloadMass < spare {
		return nil
	}
	return fmt.Errorf("the payload of %.4g kg is too heavy to hover: at full thrust the team lifts %.4g kg besides its robots", m.PayloadMass, max(0, spare))
}
