package generate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// flock is a crew of multirotors.
type flock struct {
	dice
	model    *problem.Multirotors
	reformed bool
	load     float64 // the payload's share of the most that the witness could hover with
	rows     int     // side by side in narrow places
	spread   float64 // the radius of the ring at rest, over the cable's length

	narrow bool // how it last travelled
}

// formation holds the horizontal part of the unit vector from the payload to each robot.
type formation []r3.Vec

// spacing is the distance between neighbours in a tight formation, in metres.
const spacing = 0.225

func newFlock(t traits, random dice) *flock {
	f := &flock{dice: random, model: crazyflies(t.robots, 0.5), reformed: t.reformed, rows: 1, load: random.between(0.08, 0.4)}
	if t.heavy {
		f.load = random.between(0.6, 0.85)
	}
	if t.unequal {
		for i := range f.model.Robots {
			robot, weight := &f.model.Robots[i], random.between(0.8, 1.6)
			robot.Mass, robot.Inertia = weight*robot.Mass, r3.Scale(weight, robot.Inertia)
			robot.CableLength = random.between(0.45, 0.85)
		}
	}
	if t.robots > 1 {
		f.spread = max(f.tightest(), random.between(0.4, 0.7))
	}
	return f
}

// crazyflies returns the paper's multirotors, still without a payload.
func crazyflies(n int, cable float64) *problem.Multirotors {
	robot := problem.Multirotor{Mass: 0.0356, Inertia: r3.Vec{X: 16.571710e-6, Y: 16.655602e-6, Z: 29.261652e-6}, CableLength: cable}
	return &problem.Multirotors{
		Robots: slices.Repeat([]problem.Multirotor{robot}, n),
		Radius: 0.1, ArmLength: 0.046, TorquePerForce: 0.006, MaxMotor: 1.4, MaxSpeed: 4, MaxRate: 8, Dt: 0.01,
	}
}

func (f *flock) team() problem.Team { return f.model }
func (f *flock) reach() float64 {
	return f.longest()*max(f.spread, math.Sin(f.fanAngle(0))) + f.model.Radius
}
func (f *flock) girth() float64 { return f.longest()*f.tightest() + f.model.Radius }

func byCable(a, b problem.Multirotor) int { return cmp.Compare(a.CableLength, b.CableLength) }
func (f *flock) shortest() float64        { return slices.MinFunc(f.model.Robots, byCable).CableLength }
func (f *flock) longest() float64         { return slices.MaxFunc(f.model.Robots, byCable).CableLength }

// tightest returns the spread of the smallest ring.
func (f *flock) tightest() float64 {
	if f.model.Size() == 1 {
		return 0
	}
	return spacing / f.shortest() / (2 * math.Sin(math.Pi/float64(f.model.Size())))
}

// ring is turned so that its robots have different x, or so that they pair up for two rows.
func (f *flock) ring(spread float64) formation {
	ring := make(formation, f.model.Size())
	for i := range ring {
		ring[i] = heading(2*math.Pi*(float64(i)+float64(f.rows)/4)/float64(len(ring)), spread)
	}
	return ring
}

// fanAngle returns how far from the vertical the cable at a place in a row leans forwards.
func (f *flock) fanAngle(place int) float64 {
	places := (f.model.Size() + f.rows - 1) / f.rows
	return (float64(places-1)/2 - float64(place)) * 2 * math.Asin(spacing/2/f.shortest())
}

// filing returns the formations that lead from the ring at rest to rows along x. The robots first
// take their places along x and then close in from the sides, so that none has to pass another.
func (f *flock) filing() []formation {
	ring := f.ring(f.spread)
	order := make([]int, len(ring))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(ring[b].X, ring[a].X) })
	drawn, filed := slices.Clone(ring), slices.Clone(ring)
	for rank, i := range order {
		side := float64(f.rows-1) * math.Copysign(spacing/2/f.shortest(), ring[i].Y)
		drawn[i].X = math.Sin(f.fanAngle(rank / f.rows))
		filed[i] = r3.Vec{X: drawn[i].X, Y: side}
	}
	return []formation{ring, drawn, filed}
}

// state returns the level team at rest. Robots cannot sink to the height of the payload.
func (f *flock) state(shape formation, payload r3.Vec, yaw float64) []float64 {
	state := make([]float64, 6, f.model.StateSize())
	for _, b := range shape {
		s := r3.Unit(r3.Vec{X: -b.X, Y: -b.Y, Z: -math.Sqrt(max(1-r3.Norm2(b), 0.01))})
		state = append(state, s.X, s.Y, s.Z, 0, 0, 0)
	}
	for range shape {
		sin, cos := math.Sincos(-yaw / 2) // The formation turns, not the robots.
		state = append(state, 0, 0, sin, cos, 0, 0, 0)
	}
	return f.model.Place(state, payload, yaw)
}

// pose is a formation at a place.
type pose struct {
	shape   formation
	payload r3.Vec
	yaw     float64
}

// blend returns states that lead evenly from each pose to the next.
func (f *flock) blend(poses []pose) [][]float64 {
	states := [][]float64{f.state(poses[0].shape, poses[0].payload, poses[0].yaw)}
	shape := make(formation, f.model.Size())
	for k, to := range poses[1:] {
		from, swing := poses[k], 0.0
		for i := range shape {
			swing = max(swing, 2*r3.Norm(r3.Sub(to.shape[i], from.shape[i]))+math.Abs(to.yaw-from.yaw)*r3.Norm(to.shape[i]))
		}
		for _, t := range steps(r3.Norm(r3.Sub(to.payload, from.payload)) + swing*f.longest()) {
			for i := range shape {
				shape[i] = lerp(from.shape[i], to.shape[i], t)
			}
			states = append(states, f.state(shape, lerp(from.payload, to.payload, t), from.yaw+t*(to.yaw-from.yaw)))
		}
	}
	return states
}

// travel turns a file on the spot at each corner.
func (f *flock) travel(route []r3.Vec, narrow bool) [][]float64 {
	f.narrow = narrow
	at := pose{f.underWay(), route[0], direction(route[0], route[1])}
	poses := []pose{at}
	for _, next := range route[1:] {
		if narrow {
			at.yaw += shortestTurn(at.yaw, direction(at.payload, next))
			poses = append(poses, at)
		}
		at.payload = next
		poses = append(poses, at)
	}
	return f.blend(poses)
}

func (f *flock) underWay() formation {
	if f.narrow {
		return f.filing()[2]
	}
	return f.ring(f.tightest())
}

func (f *flock) unfold(state []float64) [][]float64 {
	poses := f.opening(state)
	rest := poses[len(poses)-1]
	if !f.reformed {
		rest.yaw += f.within(0.6)
		return f.blend(append(poses, rest))
	}
	if f.narrow && f.chance(0.5) { // Opening a file to the other side reverses the ring's order.
		for _, p := range poses {
			for i := range p.shape {
				p.shape[i].Y *= -1
			}
		}
	}
	oval, along, across := slices.Clone(rest.shape), f.between(0.8, 1.3), f.between(0.8, 1.3)
	for i, b := range oval {
		oval[i] = r3.Vec{X: along * b.X, Y: across * b.Y}
	}
	return f.blend(append(poses, pose{oval, rest.payload, rest.yaw + f.within(math.Pi)}))
}

// opening returns the poses from a state of travel to the ring at rest.
func (f *flock) opening(state []float64) []pose {
	shapes := []formation{f.underWay(), f.ring(f.spread)}
	if f.narrow {
		shapes = f.filing()
		slices.Reverse(shapes)
	}
	payload := f.model.Anchor(state)
	yaw := direction(payload, f.model.Poses(state)[0].Position) - direction(r3.Vec{}, shapes[0][0])
	poses := make([]pose, len(shapes))
	for i, shape := range shapes {
		poses[i] = pose{shape, payload, yaw}
	}
	return poses
}

// adopt chooses the payload's mass.
func (f *flock) adopt(witness [][]float64) bool {
	capacity := math.Inf(1)
	for _, state := range witness {
		if !keepsApart(f.model, state) {
			return false
		}
		capacity = min(capacity, f.capacity(state))
	}
	f.model.PayloadMass = f.load * capacity
	return capacity > 0
}

// capacity returns a payload mass that the team can just hover with, or 0 if a cable would go slack.
// It shares the weight by the smallest tensions that balance it, so the true limit may be higher.
func (f *flock) capacity(state []float64) float64 {
	bearings := mat.NewDense(3, f.model.Size(), nil)
	for i, robot := range f.model.Poses(state) {
		b := r3.Unit(r3.Sub(robot.Position, f.model.Anchor(state)))
		bearings.SetCol(i, []float64{b.X, b.Y, b.Z})
	}
	var svd mat.SVD
	if !svd.Factorize(bearings, mat.SVDThin) {
		return 0
	}
	var shares, lift mat.VecDense
	svd.SolveVecTo(&shares, mat.NewVecDense(3, []float64{0, 0, 1}), svd.Rank(1e-9))
	if lift.MulVec(bearings, &shares); lift.AtVec(2) < 1-1e-6 {
		return 0
	}
	capacity := math.Inf(1)
	for i, robot := range f.model.Robots {
		if shares.AtVec(i) <= 0 {
			return 0
		}
		up, limit := bearings.At(2, i), f.model.MaxMotor
		pull := robot.Mass * (math.Sqrt(up*up+limit*limit-1) - up) // what leaves the thrust at its limit, in kg
		capacity = min(capacity, pull/shares.AtVec(i))
	}
	return capacity
}

// resize keeps densities and accelerations, so times grow with the root of the factor.
func (f *flock) resize(factor float64) {
	m, volume, slower := f.model, factor*factor*factor, math.Sqrt(factor)
	for i, robot := range m.Robots {
		m.Robots[i] = problem.Multirotor{
			Mass: volume * robot.Mass, Inertia: r3.Scale(volume*factor*factor, robot.Inertia), CableLength: factor * robot.CableLength,
		}
	}
	m.PayloadMass *= volume
	m.Radius, m.ArmLength, m.TorquePerForce = factor*m.Radius, factor*m.ArmLength, factor*m.TorquePerForce
	m.MaxSpeed, m.MaxRate = m.MaxSpeed*slower, m.MaxRate/slower
}
