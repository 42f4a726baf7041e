package autopilot

// restingVolts is a lithium-polymer cell's at every tenth of its charge, from empty to full.
var restingVolts = [...]float64{3.3, 3.68, 3.73, 3.77, 3.8, 3.84, 3.87, 3.95, 4.02, 4.11, 4.2}

// voltage is that of a battery of four cells.
func (a *Autopilot) voltage() float64 {
	const cells, sag = 4, 0.2 // V for each cell, in flight
	charge := min(max(a.Charge, 0), 100)
	tenth := min(charge/10, 9)
	cell := restingVolts[tenth] + (restingVolts[tenth+1]-restingVolts[tenth])*float64(charge-10*tenth)/10
	if !a.landed {
		cell -= sag
	}
	return cells * cell
}
