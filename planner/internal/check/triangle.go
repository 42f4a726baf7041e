package check

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// triangle has no inside, so no distance from it is negative. It may have no area either.
type triangle [3]r3.Vec

func (t triangle) bounds() r3.Box {
	return enclose(capsule{a: t[0], b: t[1]}.bounds(), capsule{a: t[1], b: t[2]}.bounds())
}

func (t triangle) gapTo(c capsule, matters float64) float64 { return c.gapFrom(t.distance, matters) }

// distance is that from the plane if p lies over the face, and otherwise from the nearest edge.
func (t triangle) distance(p r3.Vec) float64 {
	normal, nearest, over := r3.Cross(r3.Sub(t[1], t[0]), r3.Sub(t[2], t[0])), math.Inf(1), true
	for i, from := range t {
		to := t[(i+1)%3]
		nearest = min(nearest, toSegment(p, from, to))
		over = over && r3.Dot(r3.Cross(r3.Sub(to, from), r3.Sub(p, from)), normal) > 0
	}
	if over {
		return math.Abs(r3.Dot(r3.Sub(p, t[0]), unit(normal)))
	}
	return nearest
}

// shadow is a triangle as seen from above.
type shadow [3]r2.Vec

func (s shadow) bounds() r3.Box {
	return triangle{spatial(s[0]), spatial(s[1]), spatial(s[2])}.bounds()
}

// gapTo measures the edges. For an outline whose centre lies inside, it is no depth but merely negative.
func (s shadow) gapTo(o outline, matters float64) float64 {
	nearest, turns := math.Inf(1), 0.0
	for i, from := range s {
		along := r2.Sub(s[(i+1)%3], from)
		edge := outline{r2.Add(from, r2.Scale(0.5, along)), direction(math.Atan2(along.Y, along.X)), r2.Vec{X: r2.Norm(along) / 2}, 0}
		nearest = min(nearest, edge.gapTo(o, matters))
		if side := r2.Cross(along, r2.Sub(o.centre, from)); math.Abs(side) > 1e-12 {
			turns += math.Copysign(1, side)
		}
	}
	if math.Abs(turns) == 3 {
		return min(nearest, -o.half.Y-o.radius)
	}
	return nearest
}
