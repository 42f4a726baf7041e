// Package route finds a way for one point among obstacles, as a shared sense of direction for a team.
//
// It runs weighted A* on a lattice whose spacing doubles with the distance to the nearest obstacle,
// so that open space costs next to nothing however large it is.
package route

import (
	"context"
	"math"
	"math/rand/v2"

	"pcdbcbs/planner/internal/geom"
)

// Query asks for a route.
type Query struct {
	From, To geom.Vec
	Region   geom.Bounds // the route stays inside, except at its ends
	World    *geom.World
	Fences   *geom.World // optional further obstacles

	Radius  float64 // the least clearance; less is allowed near an end that has less
	Comfort float64 // a route pays for any clearance below this
	Cell    float64 // the finest spacing; keep it below Radius
	Detours Detours
}

// Detours is a random field that makes some places dearer, so that routes vary. The zero value is flat.
type Detours struct {
	strength float64
	waves    [3]geom.Vec
	phases   [3]float64
	offset   geom.Vec // of the lattice, in cells
}

// NewDetours draws a field that changes over the given length, and raises costs up to 1 + strength times.
func NewDetours(rng *rand.Rand, strength, length float64) Detours {
	d := Detours{strength: strength, offset: geom.Vec{X: rng.Float64(), Y: rng.Float64(), Z: rng.Float64()}}
	for i := range d.waves {
		direction := geom.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64()}
		d.waves[i], d.phases[i] = direction.Scale(math.Pi/length), 2*math.Pi*rng.Float64()
	}
	return d
}

func (d *Detours) at(p geom.Vec) float64 {
	if d.strength == 0 {
		return 0
	}
	sum := 0.0
	for i, wave := range d.waves {
		sum += math.Sin(wave.Dot(p) + d.phases[i])
	}
	return d.strength * max(0, min(sum/1.5, 1))
}

// Find returns a route from q.From to q.To, or nil if it finds none before the context ends.
func (r *Router) Find(ctx context.Context, q Query) Path {
	r.Query = q
	r.ends = [2]float64{r.clearance(q.From, q.Radius), r.clearance(q.To, q.Radius)}
	if cost := r.segmentCost(q.From, q.To); cost <= 1.02*q.From.Distance(q.To) {
		return Path{q.From, q.To}
	}
	return r.straighten(r.search(ctx))
}

func (r *Router) clearance(p geom.Vec, limit float64) float64 {
	if r.Fences != nil {
		limit = r.Fences.Clearance(p, limit)
	}
	return r.World.Clearance(p, limit)
}

// toll returns the cost of each metre at p, which is infinite where a route cannot pass.
func (r *Router) toll(p geom.Vec, clearance float64) float64 {
	const ramp, crowding = 0.3, 2
	if clearance < r.Radius {
		needed := min(r.ends[0]+ramp*p.Distance(r.From), r.ends[1]+ramp*p.Distance(r.To))
		if clearance < needed-1e-9 {
			return math.Inf(1)
		}
	}
	tight := max(0, 1-clearance/r.Comfort)
	return 1 + crowding*tight*tight + r.Detours.at(p)
}

// segmentCost integrates the toll along a straight line.
func (r *Router) segmentCost(from, to geom.Vec) float64 {
	length, cost := from.Distance(to), 0.0
	direction := to.Sub(from).Unit()
	for along := 0.0; along < length && !math.IsInf(cost, 1); {
		p := from.Plus(along, direction)
		clearance := r.clearance(p, r.Comfort+length/8)
		step := min(max(r.Cell/2, (clearance-r.Radius)/2), length-along+1e-12)
		along, cost = along+step, cost+step*r.toll(p, clearance)
	}
	return cost
}

// straighten drops the corners that a straight line can skip at no extra cost.
func (r *Router) straighten(path Path) Path {
	for stride, changed := 0, true; changed && stride < 8 && len(path) > 2; stride++ {
		kept := path[:1]
		changed = false
		for i := 1; i < len(path); i++ {
			if last := kept[len(kept)-1]; i+1 < len(path) {
				direct := r.segmentCost(last, path[i+1])
				if !math.IsInf(direct, 1) && direct <= 1.005*(r.segmentCost(last, path[i])+r.segmentCost(path[i], path[i+1])) {
					i, changed = i+1, true
				}
			}
			kept = append(kept, path[i])
		}
		path = kept
	}
	return path
}
