package check

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// chain is the model of unicycles joined by rods.
type chain struct {
	*problem.Unicycles
	n                          int
	headings, rods, velocities []r2.Vec
	pivots, pulls              []float64
	points                     []r3.Vec
}

func newChain(team *problem.Unicycles) *chain {
	n := team.Size()
	return &chain{
		Unicycles: team, n: n,
		headings: make([]r2.Vec, n), rods: make([]r2.Vec, n-1), velocities: make([]r2.Vec, n),
		pivots: make([]float64, n-1), pulls: make([]float64, n-1),
		points: make([]r3.Vec, n),
	}
}

func (m *chain) form() error {
	if len(m.RodLengths) == 0 {
		return errors.New("expected at least one rod")
	}
	return cmp.Or(
		positive("rod length", m.RodLengths...),
		positive("robot length and width", m.Length, m.Width),
		ordered("speed", m.MinSpeed, m.MaxSpeed),
		ordered("turn rate", m.MinTurn, m.MaxTurn),
		positive("time step", m.Dt),
	)
}

func (m *chain) headingAt(robot int) int { return 2 + robot }
func (m *chain) rodAt(rod int) int       { return 2 + m.n + rod }

func (m *chain) advance(f *Findings, step int, x, u, next []float64) {
	for i := range m.n {
		speed, turn := u[2*i], u[2*i+1]
		judgeRange(f, Action, step, speed, m.MinSpeed, m.MaxSpeed, func() string { return "the speed of " + robotName(i) })
		judgeRange(f, Action, step, turn, m.MinTurn, m.MaxTurn, func() string { return "the turn rate of " + robotName(i) })
		next[m.headingAt(i)] = x[m.headingAt(i)] + m.Dt*turn
	}
	m.drive(x, u)

	v := m.velocities
	next[0], next[1] = x[0]+m.Dt*v[0].X, x[1]+m.Dt*v[0].Y
	for i, rod := range m.rods {
		next[m.rodAt(i)] = x[m.rodAt(i)] + m.Dt*r2.Cross(rod, r2.Sub(v[i+1], v[i]))/m.RodLengths[i]
	}
	for i, heading := range m.headings {
		f.SideSlip = max(f.SideSlip, math.Abs(r2.Cross(heading, v[i])))
	}
}

// drive sets the headings, the rods, and the velocities that an action gives.
func (m *chain) drive(x, u []float64) {
	for i := range m.n {
		m.headings[i] = direction(x[m.headingAt(i)])
		m.velocities[i] = r2.Scale(u[2*i], m.headings[i])
	}
	for i := range m.rods {
		m.rods[i] = direction(x[m.rodAt(i)])
	}
	m.keepRodLengths()
}

// keepRodLengths projects the velocities orthogonally onto those that stretch no rod. Each rod
// pulls its two robots together; the pulls p solve the tridiagonal system
// 2 p[i] - cos[i-1] p[i-1] - cos[i] p[i+1] = stretch[i], with cos[i] between rods i and i+1.
func (m *chain) keepRodLengths() {
	v, rods := m.velocities, m.rods
	for i, rod := range rods {
		m.pivots[i], m.pulls[i] = 2, r2.Dot(rod, r2.Sub(v[i+1], v[i]))
		if i > 0 {
			cos := r2.Dot(rods[i-1], rod)
			m.pivots[i] -= cos * cos / m.pivots[i-1]
			m.pulls[i] += cos * m.pulls[i-1] / m.pivots[i-1]
		}
	}
	for i := len(rods) - 1; i >= 0; i-- {
		if i+1 < len(rods) {
			m.pulls[i] += r2.Dot(rods[i], rods[i+1]) * m.pulls[i+1]
		}
		m.pulls[i] /= m.pivots[i]
		pull := r2.Scale(m.pulls[i], rods[i])
		v[i], v[i+1] = r2.Add(v[i], pull), r2.Sub(v[i+1], pull)
	}
}

// judgeState finds nothing, as a chain's state holds no rates.
func (m *chain) judgeState(*Findings, int, []float64) {}

func (m *chain) subtract(d, x, y []float64) {
	d[0], d[1] = x[0]-y[0], x[1]-y[1]
	for i := 2; i < len(d); i++ {
		d[i] = wrap(x[i] - y[i])
	}
}

func (m *chain) goalDistance(d []float64) float64 {
	distance := length(d[:2])
	for _, angle := range d[2:] {
		distance += math.Abs(angle) / 2
	}
	return distance
}

func (m *chain) component(i int) string {
	switch {
	case i < m.headingAt(0):
		return fmt.Sprintf("robot 1's position %c", "xy"[i])
	case i < m.rodAt(0):
		return robotName(i-m.headingAt(0)) + "'s heading"
	default:
		return fmt.Sprintf("rod %d's angle", i-m.rodAt(0)+1)
	}
}

func (m *chain) centres(x []float64) []r3.Vec {
	m.points[0] = r3.Vec{X: x[0], Y: x[1]}
	for i, rodLength := range m.RodLengths {
		m.points[i+1] = addScaled(m.points[i], rodLength, spatial(direction(x[m.rodAt(i)])))
	}
	return m.points
}

func (m *chain) body(i int) string { return robotName(i) }

func (m *chain) judgeClearance(f *Findings, states [][]float64, obstacles []problem.Obstacle) {
	m.sweep().run(f, states, obstacles)
}

func (m *chain) sweep() *sweep[outline] {
	n := m.n // the shapes are n robots and n - 1 rods
	s := &sweep[outline]{count: 2*n - 1, place: m.place, barrierOf: fromAbove, dt: m.Dt, planar: true}
	s.name = func(shape int) string {
		if shape >= n {
			return fmt.Sprint("rod ", shape-n+1)
		}
		return m.body(shape)
	}
	for i := range n {
		for j := i + 1; j < n; j++ {
			s.pairs = append(s.pairs, [2]int{i, j})
		}
		for rod := range n - 1 {
			if rod != i && rod != i-1 {
				s.pairs = append(s.pairs, [2]int{i, n + rod})
			}
			if rod >= i+2 {
				s.pairs = append(s.pairs, [2]int{n + i, n + rod})
			}
		}
	}
	return s
}

// place blends the first robot's position, and each angle the shorter way round.
func (m *chain) place(shapes []outline, x, y []float64, t float64) {
	blend := func(i int) r2.Vec { return direction(x[i] + t*wrap(y[i]-x[i])) }
	at := r2.Vec{X: x[0] + t*(y[0]-x[0]), Y: x[1] + t*(y[1]-x[1])}
	for i := range m.n {
		shapes[i] = outline{at, blend(m.headingAt(i)), r2.Vec{X: m.Length / 2, Y: m.Width / 2}, 0}
		if i < m.n-1 {
			along, half := blend(m.rodAt(i)), m.RodLengths[i]/2
			shapes[m.n+i] = outline{r2.Add(at, r2.Scale(half, along)), along, r2.Vec{X: half}, problem.LinkRadius}
			at = r2.Add(at, r2.Scale(2*half, along))
		}
	}
}

func (m *chain) closest(states [][]float64, obstacles []problem.Obstacle) approach {
	return m.sweep().closest(states, obstacles)
}

func (m *chain) judgeReserves(f *Findings, p *problem.Problem, plan *problem.Plan, before []float64) {
	r, rest := p.Reserves, make([]float64, m.ActionSize())
	// The faster of a robot's two wheels, for a speed and a turn rate or for their changes.
	wheel := func(speed, turn float64) float64 { return math.Abs(speed) + math.Abs(turn)*r.WheelTrack/2 }
	if before == nil {
		before = rest
	}
	for k, x := range plan.States {
		u := rest
		if k < len(plan.Actions) {
			u = plan.Actions[k]
		}
		m.drive(x, u)
		for i := range m.n {
			l := limiter{f, k, i}
			l.atMost(r.SideSlip, r2.Cross(m.headings[i], m.velocities[i]), "side slip")
			l.atMost(r.WheelSpeed, wheel(u[2*i], u[2*i+1]), "wheel speed")
			l.atMost(r.WheelAcceleration, wheel(u[2*i]-before[2*i], u[2*i+1]-before[2*i+1])/m.Dt, "wheel acceleration")
		}
		before = u
	}
}
