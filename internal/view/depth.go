package view

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/team/mark"
)

// reliefColours run from the lowest of a map to the highest. web/relief.js has the same.
var reliefColours = [...]color.NRGBA{{0xd9, 0xde, 0xe6, 255}, {0x9c, 0xc3, 0xc9, 255}, {0x6c, 0x86, 0xb8, 255}}

func reliefColour(share, light float64) color.NRGBA {
	step, part := math.Modf(min(max(share, 0), 0.9999) * float64(len(reliefColours)-1))
	a, b := reliefColours[int(step)], reliefColours[int(step)+1]
	blend := func(a, b uint8) uint8 { return uint8(min(light*(float64(a)+part*(float64(b)-float64(a))), 255)) }
	return color.NRGBA{blend(a.R, b.R), blend(a.G, b.G), blend(a.B, b.B), 255}
}

// depthBuffer keeps the nearest face at each pixel. Its points are pixels across and down, and metres towards the eye.
type depthBuffer struct {
	lens
	size           image.Point
	depths, lights []float32
	lefts, rights  []r3.Vec // of each row of the face that is being filled
}

// paintReliefs returns an image that is transparent beside them. The lens puts its corner at zero.
func paintReliefs(reliefs []Relief, l lens, size image.Point) *image.NRGBA {
	b := depthBuffer{
		lens: l, size: size, depths: slices.Repeat([]float32{float32(math.Inf(-1))}, size.X*size.Y), lights: make([]float32, size.X*size.Y),
		lefts: make([]r3.Vec, size.Y), rights: make([]r3.Vec, size.Y),
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, r := range reliefs {
		b.add(r)
		low, high = min(low, r.Heights[0]), max(high, r.Heights[1])
	}
	picture := image.NewNRGBA(image.Rectangle{Max: size})
	for i, depth := range b.depths {
		if x, y := i%size.X, i/size.X; b.lights[i] > 0 {
			height := l.down.Z*(float64(y)+0.5-l.origin.Y)/l.scale + l.toEye.Z*float64(depth)
			picture.SetNRGBA(x, y, reliefColour((height-low)/(high-low), float64(b.lights[i])))
		}
	}
	return picture
}

func (b *depthBuffer) add(r Relief) {
	ahead, left := mark.Direction(r.Yaw, 0), mark.Direction(r.Yaw+math.Pi/2, 0)
	turn := func(p r3.Vec) r3.Vec {
		return r3.Add(r3.Add(r3.Scale(p.X, ahead), r3.Scale(p.Y, left)), r3.Vec{Z: p.Z})
	}
	// face takes three corners, or one and its neighbours in a rectangle.
	face := func(first, second, last r3.Vec, rectangle bool) {
		corners := []r3.Vec{first, second, r3.Sub(r3.Add(second, last), first), last}
		if !rectangle {
			corners = slices.Delete(corners, 2, 3)
		}
		for i, p := range corners {
			p := mark.Point(r3.Add(r3.Vec(r.Origin), turn(p)))
			corners[i] = r3.Vec{X: b.project(p).X, Y: b.project(p).Y, Z: b.nearness(p)}
		}
		normal := mark.Drawable(r3.Unit(turn(r3.Cross(r3.Sub(second, first), r3.Sub(last, first)))))
		if r3.Dot(normal, b.toEye) < 0 {
			normal = r3.Scale(-1, normal)
		}
		b.fill(corners, float32(0.8+0.24*r3.Dot(normal, mark.Light())))
	}
	for i := 0; i < len(r.Triangles); i += 9 {
		face(r.Triangles.at(i), r.Triangles.at(i+3), r.Triangles.at(i+6), false)
	}
	for i := 0; i < len(r.Boxes); i += 6 {
		corner, size := r.Boxes.at(i), r.Boxes.at(i+3)
		edges := [3]r3.Vec{{X: size.X}, {Y: size.Y}, {Z: size.Z}}
		for axis, edge := range edges {
			first, facing := corner, r3.Dot(turn([3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}[axis]), b.toEye)
			if facing > 0 {
				first = r3.Add(corner, edge)
			}
			if math.Abs(facing) > 1e-6 && (axis == 2 || size.Z > 0) {
				face(first, r3.Add(first, edges[(axis+1)%3]), r3.Add(first, edges[(axis+2)%3]), true)
			}
		}
	}
}

// fill covers every pixel that a convex polygon touches, so that even a wall that is seen edge on shows.
func (b *depthBuffer) fill(corners []r3.Vec, light float32) {
	top, bottom := math.Inf(1), math.Inf(-1)
	for _, p := range corners {
		top, bottom = min(top, p.Y), max(bottom, p.Y)
	}
	first, last := int(max(top, 0)), int(min(math.Floor(bottom), float64(b.size.Y-1)))
	for y := first; y <= last; y++ {
		b.lefts[y].X, b.rights[y].X = math.Inf(1), math.Inf(-1)
	}
	for i, from := range corners {
		to := corners[(i+1)%len(corners)]
		for y := max(first, int(min(from.Y, to.Y))); y <= min(last, int(max(from.Y, to.Y))); y++ {
			for _, rim := range [2]float64{float64(y), float64(y + 1)} {
				p := r3.Add(from, r3.Scale(min(max((rim-from.Y)/(to.Y-from.Y+1e-12), 0), 1), r3.Sub(to, from)))
				if p.X < b.lefts[y].X {
					b.lefts[y] = p
				}
				if p.X > b.rights[y].X {
					b.rights[y] = p
				}
			}
		}
	}
	for y := first; y <= last; y++ {
		left, right := b.lefts[y], b.rights[y]
		for x := int(min(max(left.X, 0), float64(b.size.X))); x < b.size.X && float64(x) <= right.X; x++ {
			along := min(max((float64(x)+0.5-left.X)/(right.X-left.X+1e-12), 0), 1)
			if i, depth := y*b.size.X+x, float32(left.Z+along*(right.Z-left.Z)); depth > b.depths[i] {
				b.depths[i], b.lights[i] = depth, light
			}
		}
	}
}
