package optimise

// room is a distance for each kind of encounter: with an obstacle, and between two of the team's shapes.
type room [2]float64

func (e encounter) kind() int {
	if e.other == nil {
		return 0
	}
	return 1
}

// roomAt returns the least distances in the state x at a time, as far as they matter to margins.
func (o *Optimiser) roomAt(x []float64, time float64) room {
	now, reach := instant{o.scratch.points, time}, 0.05+2*max(o.room[0], o.room[1])
	least := room{reach, reach}
	o.team.Points(x, now.points)
	o.encounters(now, now, reach, func(_ rowKey, e encounter) {
		least[e.kind()] = min(least[e.kind()], e.sweep(&o.scratch.hull, now, now).Distance)
	})
	return least
}

// margins returns the room to keep in a stage of span seconds, with the given times before and
// after it. If the start or the goal has less, the margin grows from there within a second.
func (o *Optimiser) margins(before, after, span float64) (margins room) {
	for kind, reserve := range o.room {
		full := reserve + o.phase.margin
		grown := func(end, seconds float64) float64 {
			seconds = min(seconds, 1)
			if seconds > span/2 {
				seconds += span // By the stage's far end the second may be over.
			}
			least := 0.6 * end
			if end >= reserve { // Only an end that lacks the reserve is excused from it.
				least = max(least, (reserve+end)/2)
			}
			return least + full*seconds*seconds
		}
		margins[kind] = min(full, grown(o.startRoom[kind], before), grown(o.goalRoom[kind], after))
	}
	return margins
}
