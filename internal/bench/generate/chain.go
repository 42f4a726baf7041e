package generate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// chain is a crew of unicycles.
type chain struct {
	dice
	model    *problem.Unicycles
	reformed bool
}

func newChain(t traits, random dice) *chain {
	m := smallUnicycles(t.robots)
	if t.unequal {
		for i := range m.RodLengths {
			m.RodLengths[i] = random.between(0.25, 0.8)
		}
		m.Length, m.Width = random.between(0.08, 0.14), random.between(0.05, 0.1)
		m.MaxSpeed, m.MaxTurn = random.between(0.3, 1), random.between(0.4, 1.5)
		m.MinSpeed, m.MinTurn = -m.MaxSpeed*random.between(0.4, 1), -m.MaxTurn
	}
	switch {
	case t.forwardOnly:
		m.MinSpeed = 0
	case t.oneWay && random.chance(0.5):
		m.MinTurn = 0
	case t.oneWay:
		m.MaxTurn = 0
	}
	return &chain{random, m, t.reformed}
}

// smallUnicycles returns the paper's team on the ground.
func smallUnicycles(n int) *problem.Unicycles {
	return &problem.Unicycles{
		RodLengths: slices.Repeat([]float64{0.5}, n-1), Length: 0.1, Width: 0.05,
		MinSpeed: -0.5, MaxSpeed: 0.5, MinTurn: -0.5, MaxTurn: 0.5, Dt: 0.1,
	}
}

func (c *chain) team() problem.Team { return c.model }
func (c *chain) length() float64    { return floats.Sum(c.model.RodLengths) }
func (c *chain) body() float64      { return math.Hypot(c.model.Length, c.model.Width) / 2 }
func (c *chain) reach() float64     { return c.length()/2 + c.body() }

// girth allows for a rod that cuts a right-angled corner.
func (c *chain) girth() float64 { return floats.Max(c.model.RodLengths)/(2*math.Sqrt2) + c.body() }

// oneWay reports whether the robots cannot turn both ways. Each change of direction may then cost a
// full turn, so their witness keeps to a few straight moves in one formation.
func (c *chain) oneWay() bool { return c.model.MinTurn == 0 || c.model.MaxTurn == 0 }

func (c *chain) headings(state []float64) []float64 { return state[2 : 2+c.model.Size()] }
func (c *chain) rods(state []float64) []float64     { return state[2+c.model.Size():] }

func (c *chain) travel(route []r3.Vec, narrow bool) [][]float64 {
	if narrow && !c.oneWay() {
		first, last := route[0], route[len(route)-1]
		behind := r3.Add(first, heading(direction(route[1], first), c.length()/2))
		ahead := r3.Add(last, heading(direction(route[len(route)-2], last), c.length()/2))
		return c.slide(slices.Concat([]r3.Vec{behind}, route[1:len(route)-1], []r3.Vec{ahead}))
	}
	state := make([]float64, c.model.StateSize())
	floats.AddConst(c.within(math.Pi), c.rods(state))
	state = c.model.Place(state, route[0], direction(route[0], route[1]))
	states := [][]float64{state}
	for k, to := range route[1:] {
		for _, t := range steps(r3.Norm(r3.Sub(to, route[k]))) {
			states = append(states, c.model.Place(state, lerp(route[k], to, t), 0))
		}
	}
	return states
}

// slide moves the chain from one end of a track to the other, with every robot on it and the last in front.
func (c *chain) slide(track []r3.Vec) [][]float64 {
	var states [][]float64
	for k, to := range track[1:] {
		for _, t := range append([]float64{0}, steps(r3.Norm(r3.Sub(to, track[k])))...) {
			state, fits := c.layOut(lerp(track[k], to, t), track[k+1:])
			if !fits {
				return states
			}
			states = append(states, state)
		}
	}
	return states
}

// layOut puts the first robot at a point and the others along the track ahead, if that is long enough.
func (c *chain) layOut(robot r3.Vec, ahead []r3.Vec) ([]float64, bool) {
	state := make([]float64, c.model.StateSize())
	state[0], state[1] = robot.X, robot.Y
	for i, rod := range c.model.RodLengths {
		from := robot
		for len(ahead) > 0 && r3.Norm(r3.Sub(ahead[0], robot)) < rod-1e-9 {
			from, ahead = ahead[0], ahead[1:]
		}
		if len(ahead) == 0 {
			return nil, false
		}
		along, offset := r3.Unit(r3.Sub(ahead[0], from)), r3.Sub(from, robot)
		lead := r3.Dot(along, offset)
		next := r3.Add(from, r3.Scale(math.Sqrt(lead*lead+rod*rod-r3.Norm2(offset))-lead, along))
		c.rods(state)[i] = direction(robot, next)
		c.headings(state)[i], c.headings(state)[i+1] = c.rods(state)[i], c.rods(state)[i]
		robot = next
	}
	return state, true
}

func (c *chain) unfold(state []float64) [][]float64 {
	if c.oneWay() {
		return nil
	}
	rest := slices.Clone(state)
	angle, facing := c.rods(state)[0]+c.sign()*c.between(0.8, math.Pi/2), c.headings(state)[0]+c.within(0.5)
	if c.reformed {
		angle = c.rods(state)[0] + c.within(math.Pi)
	}
	for i := range c.headings(rest) {
		if c.headings(rest)[i] = facing; c.reformed {
			c.headings(rest)[i] = c.within(math.Pi)
		}
	}
	from := slices.Clone(state)
	for i := range c.rods(rest) {
		if i > 0 {
			c.rods(from)[i] = c.rods(from)[i-1] + shortestTurn(c.rods(from)[i-1], c.rods(from)[i])
		}
		if c.rods(rest)[i] = angle; c.reformed {
			angle += c.within(1.3)
		}
	}
	var states [][]float64
	between := make([]float64, len(state))
	for _, t := range steps(floats.Distance(c.rods(from), c.rods(rest), math.Inf(1)) * c.reach()) {
		floats.AddScaled(floats.ScaleTo(between, 1-t, from), t, rest)
		states = append(states, c.model.Place(between, c.model.Anchor(state), 0))
	}
	return states
}

// adopt need not test rods against rods: one can only come to cross another by its end, which is a robot.
func (c *chain) adopt(witness [][]float64) bool {
	return !slices.ContainsFunc(witness, func(state []float64) bool { return !keepsApart(c.model, state) })
}

// resize keeps times.
func (c *chain) resize(factor float64) {
	m := c.model
	floats.Scale(factor, m.RodLengths)
	m.Length, m.Width, m.MinSpeed, m.MaxSpeed = factor*m.Length, factor*m.Width, factor*m.MinSpeed, factor*m.MaxSpeed
}
