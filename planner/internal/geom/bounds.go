package geom

// Bounds is a box along the world's axes.
type Bounds struct{ Min, Max Vec }

// Around returns the smallest bounds that hold the points, of which there is at least one.
func Around(points ...Vec) Bounds {
	b := Bounds{points[0], points[0]}
	for _, p := range points[1:] {
		b.Min, b.Max = b.Min.Min(p), b.Max.Max(p)
	}
	return b
}

// Union returns the smallest bounds that hold b and c.
func (b Bounds) Union(c Bounds) Bounds { return Bounds{b.Min.Min(c.Min), b.Max.Max(c.Max)} }

// Grow moves every face outwards.
func (b Bounds) Grow(by float64) Bounds {
	pad := Vec{by, by, by}
	return Bounds{b.Min.Sub(pad), b.Max.Add(pad)}
}

// Size returns the edge lengths.
func (b Bounds) Size() Vec { return b.Max.Sub(b.Min) }

// Clamp returns the point of b that is nearest to p.
func (b Bounds) Clamp(p Vec) Vec { return p.Max(b.Min).Min(b.Max) }

// Contains reports whether p lies in b.
func (b Bounds) Contains(p Vec) bool { return b.Touches(Bounds{p, p}) }

// Touches reports whether b and c share a point.
func (b Bounds) Touches(c Bounds) bool {
	return b.Min.X <= c.Max.X && c.Min.X <= b.Max.X &&
		b.Min.Y <= c.Max.Y && c.Min.Y <= b.Max.Y &&
		b.Min.Z <= c.Max.Z && c.Min.Z <= b.Max.Z
}

// Gap2 returns the squared distance between b and c.
func (b Bounds) Gap2(c Bounds) float64 {
	// Twice the positive part, without the branches that a search through a tree would mispredict.
	above, below := b.Min.Sub(c.Max), c.Min.Sub(b.Max)
	return above.Add(above.Abs()).Add(below.Add(below.Abs())).Norm2() / 4
}
