package mission

import (
	"fmt"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/sim"
)

// obstruction returns what would touch on a leg that no planner has seen.
func (f *flight) obstruction(l leg) error {
	const samples = 40
	shapes := sim.World{Team: f.rig.Multirotors, Robots: make([]sim.Robot, f.team.Size())}
	for k := range samples + 1 {
		s := l.at(l.duration * float64(k) / samples)
		shapes.Payload.Position = s.Payload.Position
		for i, robot := range s.Robots {
			shapes.Robots[i].Position = robot.Position
		}
		if gap := shapes.Clearance(f.obstacles); gap.Distance < 0 {
			return fmt.Errorf("%v would touch", gap)
		}
	}
	return nil
}

// roomBelow reports whether the team can go straight down from a setpoint to the floor.
func (f *flight) roomBelow(s driver.Setpoint) bool {
	return f.obstruction(f.rig.descend(hold(s, 0), f.floor, gentle)) == nil
}
