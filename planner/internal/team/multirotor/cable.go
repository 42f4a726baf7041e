package multirotor

import "pcdbcbs/planner/internal/geom"

// cable is a cable's direction and rate, with the chart that gives them four coordinates.
//
// The first two, a and b, are the stereographic projection of the direction. They are zero for a
// robot straight above the payload, and infinite only for one straight below. The other two are the
// components of the rate along e1 and e2, the unit vectors in which a and b grow.
type cable struct {
	s, w    geom.Vec // unit direction from robot to payload, and angular velocity
	e1, e2  geom.Vec
	a, b    float64
	stretch float64 // radians for each unit of a or b
}

func directionAt(x []float64, at int) geom.Vec {
	a, b := x[at], x[at+1]
	k := 2 / (1 + a*a + b*b)
	return geom.Vec{X: k * a, Y: k * b, Z: 1 - k}
}

// cableAt reads a cable from its coordinates.
func cableAt(x []float64, at int) cable {
	c := newCable(directionAt(x, at), geom.Vec{})
	c.w = c.e1.Scale(x[at+2]).Plus(x[at+3], c.e2)
	return c
}

func newCable(s, w geom.Vec) cable {
	k := max(1-s.Z, 1e-9)
	a, b := s.X/k, s.Y/k
	return cable{
		s: s, w: w, a: a, b: b, stretch: k,
		e1: geom.Vec{X: 1 - a*s.X, Y: -a * s.Y, Z: s.X},
		e2: geom.Vec{X: -b * s.X, Y: 1 - b*s.Y, Z: s.Y},
	}
}

// store writes the coordinates, which drop any part of the rate along the cable.
func (c *cable) store(x []float64, at int) {
	x[at], x[at+1], x[at+2], x[at+3] = c.a, c.b, c.w.Dot(c.e1), c.w.Dot(c.e2)
}

// tangents returns the derivatives of s and of w with respect to each coordinate.
func (c *cable) tangents() (s, w [4]geom.Vec) {
	s[0], s[1] = c.e1.Scale(c.stretch), c.e2.Scale(c.stretch)
	// Moving across the chart tips the basis over and also twists it about the cable.
	twist := c.e2.Scale(c.w.Dot(c.e1)).Plus(-c.w.Dot(c.e2), c.e1)
	w[0] = twist.Scale(c.s.Y).Plus(-c.w.Dot(s[0]), c.s)
	w[1] = twist.Scale(-c.s.X).Plus(-c.w.Dot(s[1]), c.s)
	w[2], w[3] = c.e1, c.e2
	return s, w
}

// gradients returns the derivatives of each coordinate with respect to s and to w.
func (c *cable) gradients() (s, w [4]geom.Vec) {
	s[0], s[1] = c.e1.Scale(1/c.stretch), c.e2.Scale(1/c.stretch)
	twist := s[0].Scale(c.s.Y).Plus(-c.s.X, s[1])
	s[2], s[3] = twist.Scale(c.w.Dot(c.e2)), twist.Scale(-c.w.Dot(c.e1))
	w[2], w[3] = c.e1, c.e2
	return s, w
}

// pullBack turns a gradient with respect to s and w into one with respect to the coordinates.
func (c *cable) pullBack(byDirection, byRate geom.Vec) (gradient [4]float64) {
	s, w := c.tangents()
	for i := range gradient {
		gradient[i] = byDirection.Dot(s[i]) + byRate.Dot(w[i])
	}
	return gradient
}
