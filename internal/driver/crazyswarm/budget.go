package crazyswarm

import (
	"fmt"
	"slices"
)

const (
	mocapRate = 100 // Hz, which the server expects
	pingRate  = 10  // Hz, at which cflib measures each robot's latency
)

// load is the packets per second that a link carries in flight.
type load struct{ mocap, setpoints, pings float64 }

func (l load) total() float64 { return l.mocap + l.setpoints + l.pings }

// checkBudget counts the packets on each link. Too many become ever more delay, or lost setpoints.
func (d *swarm) checkBudget() error {
	for _, m := range d.fleet.robots {
		l := d.load(m.link)
		if l.total() <= d.packetLimit {
			continue
		}
		advice := "lower crazyswarm.rate, or spread the robots over more radios"
		if d.known.backend == cflibBackend {
			advice = "the back end cflib sends each robot its position once for every robot that is enabled, " +
				"so start the server with backend:=cpp, or spread the robots over more radios"
		}
		return fmt.Errorf("%s would carry %.0f packets a second (%.0f of motion capture, %.0f of setpoints), and crazyswarm.packet_limit allows %.0f: %s",
			m.link, l.total(), l.mocap, l.setpoints, d.packetLimit, advice)
	}
	return nil
}

func (d *swarm) load(link string) (l load) {
	var channels []string
	connected := slices.Concat(d.fleet.robots, d.fleet.bystanders)
	for i, m := range connected {
		if m.link != link {
			continue
		}
		if i < len(d.fleet.robots) {
			l.setpoints += d.rate
		}
		if d.known.backend == cflibBackend {
			// It subscribes to motion capture once for each robot, and each subscription serves them all.
			l.mocap, l.pings = l.mocap+float64(mocapRate*len(connected)), l.pings+pingRate
		} else if !slices.Contains(channels, m.channel) {
			l.mocap, channels = l.mocap+float64(mocapRate*d.packetsPerFrame()), append(channels, m.channel)
		}
	}
	// Under the payload firmware one setpoint, and a packet for every two cables, take the stream's place.
	if d.firmware == payloadFirmware {
		l.setpoints = max(l.setpoints, d.rate*float64(len(channels)*(1+(d.team.Size()+1)/2)))
	}
	return l
}

// packetsPerFrame counts the broadcasts of one frame of motion capture. Two poses or four positions fit a packet.
func (d *swarm) packetsPerFrame() int {
	poses, positions := 0, d.fleet.others
	for i := range d.fleet.robots {
		if d.bodies[i].Oriented {
			poses++
		} else {
			positions++
		}
	}
	return (poses+1)/2 + (positions+3)/4
}

// copies is how often a robot is told each of its positions.
func (d *swarm) copies() int {
	if d.known.backend == cflibBackend {
		return len(d.fleet.robots) + len(d.fleet.bystanders)
	}
	return 1
}
