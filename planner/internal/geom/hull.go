package geom

import "math"

// Hull measures the convex hull of a few points against solids. Its storage is reused.
type Hull struct {
	Points []Vec

	local   []Vec
	weights []float64
}

// Contact is where a hull comes nearest to a solid, or reaches deepest into it.
type Contact struct {
	Distance float64 // negative: minus the length of the shortest move that frees the hull
	Normal   Vec     // away from the solid

	// Weights blend the hull's points into the contact point, so the gradient of Distance with
	// respect to point i is Weights[i] Normal. They last until the hull's next Contact.
	Weights []float64
}

// Contact returns the signed distance from the hull to s. A depth inside the rim of a cylinder
// may be overstated; everything else is exact.
func (h *Hull) Contact(s *Solid) Contact {
	h.local, h.weights = h.local[:0], h.weights[:0]
	height := 0.0
	for _, p := range h.Points {
		p = s.local(p)
		height = greater(height, math.Abs(p.Z))
		h.local, h.weights = append(h.local, p), append(h.weights, 0)
	}
	core := *s
	if height < s.half.Z {
		// Level with a prism's sides the problem is planar, which is quicker and better conditioned.
		core.half.Z, core.disc, core.ball = 0, 0, s.disc+s.ball
		for i := range h.local {
			h.local[i].Z = 0
		}
		distance, normal := h.separate(&core, true)
		if distance-core.ball > height-s.half.Z-s.ball {
			return Contact{distance - core.ball, normal.Turn(s.facing), h.weights}
		}
		core = *s // The way out may lead over the top.
		for i, p := range h.Points {
			h.local[i] = s.local(p)
		}
	}
	distance, normal := h.separate(&core, false)
	return Contact{distance - core.ball, normal.Turn(s.facing), h.weights}
}

// separate returns the signed distance and normal between the local points and s without its
// ball, and sets the weights.
func (h *Hull) separate(s *Solid, planar bool) (float64, Vec) {
	if offset, apart := h.nearest(s, Vec{}); apart {
		distance := offset.Norm()
		return distance, offset.Scale(1 / distance)
	}
	const clearance = 1e-5
	exit := shallowestExit(h.local, s, planar)
	h.nearest(s, exit.normal.Scale(clearance-exit.gap)) // Once freed, the hull shows where it touches.
	return exit.gap, exit.normal
}

// exit is the best separating direction found so far, and the gap along it.
type exit struct {
	points []Vec
	solid  *Solid
	normal Vec
	gap    float64
}

// shallowestExit tries every direction in which a face of the two shapes' difference can point.
func shallowestExit(points []Vec, s *Solid, planar bool) exit {
	e := exit{points: points, solid: s, gap: math.Inf(-1)}
	e.try(Axis(0))
	e.try(Axis(1))
	if !planar {
		e.try(Up())
	}
	edges := [3]Vec{Axis(0), Axis(1)} // of the solid, besides the vertical
	if c := s.corners; c != nil {
		edges = [3]Vec{c[1].Sub(c[0]), c[2].Sub(c[1]), c[0].Sub(c[2])}
		e.try(edges[0].Cross(edges[1]))
	}
	for i, a := range points {
		if s.disc > 0 {
			e.try(a.Flat())
		}
		for j, b := range points[:i] {
			edge := b.Sub(a)
			e.try(edge.Left())
			if planar {
				continue
			}
			for _, other := range edges {
				e.try(edge.Cross(other))
			}
			for _, c := range points[:j] {
				e.try(edge.Cross(c.Sub(a)))
			}
		}
	}
	return e
}

// try considers both senses of a direction.
func (e *exit) try(direction Vec) {
	if direction.Norm2() < 1e-20 {
		return
	}
	n := direction.Unit()
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range e.points {
		along := p.Dot(n)
		low, high = lesser(low, along), greater(high, along)
	}
	reach := e.solid.support(n).Dot(n)
	if low-reach > e.gap {
		e.normal, e.gap = n, low-reach
	}
	if e.solid.corners != nil { // Every other solid is symmetric.
		reach = -e.solid.support(n.Scale(-1)).Dot(n)
	}
	if -high-reach > e.gap {
		e.normal, e.gap = n.Scale(-1), -high-reach
	}
}
