package optimise

// Hindrance is what keeps a trajectory from being finished.
type Hindrance int

// The hindrances.
const (
	Dynamics   Hindrance = iota // or the limits on speed, thrust and the like, or the goal and via points
	Obstacles                   // that the team reaches into
	Teammates                   // parts of the team that touch each other
	Workspace                   // that a joint leaves
	Hindrances = 4
)

// Hindrance returns the kind of constraint that the trajectory broke most when it was last assessed.
func (o *Optimiser) Hindrance() Hindrance {
	var broken [Hindrances]float64
	for _, s := range o.stages {
		for _, row := range s.rows.list {
			broken[o.hindranceOf(row.key)] += max(row.g-row.tolerance, 0)
		}
	}
	// Whatever holds the team back also strains its limits, so room is blamed first.
	worst, most := Dynamics, broken[Dynamics]/10
	for kind := Obstacles; kind < Hindrances; kind++ {
		if broken[kind] > most {
			worst, most = kind, broken[kind]
		}
	}
	return worst
}

func (o *Optimiser) hindranceOf(key rowKey) Hindrance {
	switch {
	case key >= viaRow:
		return Dynamics
	case key >= pairRow:
		return Teammates
	case key >= obstacleRow:
		return Obstacles
	case o.limits[key/(2*places)].source == fromJoint:
		return Workspace
	}
	return Dynamics
}
