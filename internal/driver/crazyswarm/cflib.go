package crazyswarm

import (
	"time"

	"pcdbcbs/internal/driver/crazyswarm/escort"
)

// restartFiltersInTurn adds the errands of [doubtHeading]. cflib replies at once, but passes a parameter
// on only when the robot has confirmed the last. So none goes missing, but a doubt that queued among
// the others would last too long or too briefly, and reach into the hop.
func (d *swarm) restartFiltersInTurn() {
	const margin = 2 // for round trips that take longer than the pings did
	d.errands.pause(margin * d.roundTrip() * time.Duration(len(d.tuning())/len(d.robots)))
	for _, set := range []values{doubtHeading, {headingNoise: escort.FilterParameters(d.copies())[headingNoise]}} {
		d.errands.add(func() reply { return d.server.setParameters(d.forAll(set)) })
	}
}

// roundTrip is that of the slowest robot. One that reports none has the most that is allowed.
func (d *swarm) roundTrip() (longest time.Duration) {
	for _, r := range d.robots {
		latency := d.maxLatency
		if r.status != nil {
			latency = time.Duration(r.status.LatencyUnicast) * time.Millisecond
		}
		longest = max(longest, latency)
	}
	return longest
}
