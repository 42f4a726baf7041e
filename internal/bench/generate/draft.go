package generate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// Drafts have the size of the paper's problems, with links of about half a metre, until displace scales them.
const (
	stride    = 0.025 // m; about the most that a body moves between two states of a witness
	leastRoom = 0.025 // m; between a witness and any obstacle
	thickness = 0.1   // m; of walls
)

// crew is a team that can act out a witness.
type crew interface {
	team() problem.Team
	// reach is the radius of the team at rest, seen from above, and girth is its half width under way.
	reach() float64
	girth() float64
	// travel returns states along a route: in single file if narrow, or else in one rigid formation.
	travel(route []r3.Vec, narrow bool) [][]float64
	// unfold returns states from one of travel's to a formation to rest in, around the same anchor.
	unfold(state []float64) [][]float64
	// adopt reports whether the team can follow a witness, and settles what depends on that.
	adopt(witness [][]float64) bool
	// resize multiplies all of the team's lengths, and changes the rest so that it stays as able.
	resize(factor float64)
}

// draft is a problem in the making.
type draft struct {
	*problem.Problem
	dice
	traits  traits
	crew    crew
	flies   bool
	room    float64 // what obstacles leave around the witness
	witness [][]float64
	swept   sweep
	tick    float64 // the seconds between its states; zero if nothing moves
	able    bool    // the crew can follow the witness
}

func newDraft(kind Kind, t traits, random dice) *draft {
	d := &draft{dice: random, traits: t, flies: kind == Multirotors, room: random.between(leastRoom+0.005, 0.1)}
	if d.flies {
		d.crew = newFlock(t, random)
	} else {
		d.crew = newChain(t, random)
	}
	d.Problem = &problem.Problem{Team: d.crew.team()}
	return d
}

// robotRadius is that of a ball around each robot, whatever its attitude.
func robotRadius(team problem.Team) float64 {
	if model, ok := team.(*problem.Unicycles); ok {
		return (&chain{model: model}).body()
	}
	return team.(*problem.Multirotors).Radius
}

// follow makes the witness go along a route, from one formation at rest to another.
func (d *draft) follow(route []r3.Vec, narrow bool) {
	way := d.crew.travel(route, narrow)
	before := d.crew.unfold(way[0])
	slices.Reverse(before)
	d.witnessed(slices.Concat(before, way, d.crew.unfold(way[len(way)-1])))
}

// resting returns the team in a formation to rest in, at the start of a route.
func (d *draft) resting(route []r3.Vec) []float64 {
	state := d.crew.travel(route, false)[0]
	if rest := d.crew.unfold(state); len(rest) > 0 {
		state = rest[len(rest)-1]
	}
	return state
}

// witnessed takes states as the witness, and the workspace that just holds them.
func (d *draft) witnessed(states [][]float64) {
	d.witness, d.able = states, d.crew.adopt(states)
	d.swept = newSweep(d.Team, states)
	d.swept.tick = d.tick
	d.Workspace = d.swept.centres()
}

// widen moves the workspace's faces outwards. Those above and below move by at most half a metre.
func (d *draft) widen(low, high float64) {
	draw := func() r3.Vec {
		return r3.Vec{X: d.between(low, high), Y: d.between(low, high), Z: d.between(0.1, max(0.1, min(high, 0.5)))}
	}
	d.Workspace = r3.Box{Min: r3.Sub(d.Workspace.Min, draw()), Max: r3.Add(d.Workspace.Max, draw())}
}

// rise returns a random change of height, or none on the ground.
func (d *draft) rise(limit float64) float64 {
	if !d.flies {
		return 0
	}
	return d.within(limit)
}

// beyond returns a box so far around the workspace that no robot gets past a wall that reaches it.
func (d *draft) beyond() r3.Box { return grow(d.Workspace, 0.5) }

// block adds a box, unless it is empty.
func (d *draft) block(b r3.Box) {
	if size := b.Size(); min(size.X, size.Y, size.Z) > 1e-9 {
		d.Obstacles = append(d.Obstacles, problem.Obstacle{Center: b.Center(), Size: size})
	}
}

func (d *draft) sound() bool {
	return d.able && !slices.ContainsFunc(d.Obstacles, func(o problem.Obstacle) bool { return !d.swept.clears(o, leastRoom) })
}

// displace scales the draft, turns it by right angles and moves it off the origin.
func (d *draft) displace() {
	factor, quarters := 1.0, d.IntN(4)
	if limits := d.traits.scale; limits[0] > 0 {
		factor = d.between(limits[0], limits[1])
	}
	offset := r3.Vec{X: d.within(10), Y: d.within(10), Z: d.rise(3)}
	turn := func(v r3.Vec) r3.Vec {
		for range quarters {
			v.X, v.Y = -v.Y, v.X
		}
		return r3.Scale(factor, v)
	}
	move := func(p r3.Vec) r3.Vec { return r3.Add(turn(p), offset) }

	anchors := make([]r3.Vec, len(d.witness))
	for k, state := range d.witness {
		anchors[k] = move(d.Team.Anchor(state))
	}
	d.crew.resize(factor)
	for k, state := range d.witness {
		d.witness[k] = d.Team.Place(state, anchors[k], float64(quarters)*math.Pi/2)
	}
	d.Workspace = r3.Box{Min: move(d.Workspace.Min), Max: move(d.Workspace.Max)}.Canon()
	for i := range d.Obstacles {
		o := &d.Obstacles[i]
		o.Center, o.Size, o.Radius, o.Height = move(o.Center), abs(turn(o.Size)), factor*o.Radius, factor*o.Height
		if m := o.Motion; m != nil {
			m.Velocity = turn(m.Velocity)
			for k := range m.Path {
				m.Path[k].Center = move(m.Path[k].Center)
			}
		}
	}
	for i, via := range d.Via {
		d.Via[i] = problem.Via{Position: move(via.Position), Radius: factor * via.Radius}
	}
}

func (d *draft) finish(name string) {
	d.Name, d.Start, d.Goal = name, d.witness[0], d.witness[len(d.witness)-1]
}

// steps returns evenly spaced fractions up to 1, as many as a body needs to move a distance.
func steps(distance float64) []float64 {
	fractions := make([]float64, 1+int(distance/stride))
	for i := range fractions {
		fractions[i] = float64(i+1) / float64(len(fractions))
	}
	return fractions
}
