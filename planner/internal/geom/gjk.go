package geom

// vertex is the difference between a point of a hull and a point of a solid.
type vertex struct {
	at     Vec
	point  int
	weight float64
}

// simplex is up to four vertices whose weights give its point nearest to the origin.
type simplex struct {
	vertices [4]vertex
	size     int
	nearest  Vec
}

// nearest runs the Gilbert-Johnson-Keerthi algorithm on the local points, moved by shift. It sets
// the weights and returns the shortest vector from s to the hull, if they are apart.
func (h *Hull) nearest(s *Solid, shift Vec) (offset Vec, apart bool) {
	const (
		maxIterations = 48 // only a cylinder needs more than a handful
		touching2     = 1e-16
		tolerance     = 1e-10
	)
	first := h.local[0].Add(shift)
	first = first.Sub(s.support(first))
	x := simplex{vertices: [4]vertex{{at: first, weight: 1}}, size: 1, nearest: first}
	for range maxIterations {
		distance2 := x.nearest.Norm2()
		if distance2 < touching2 || x.size == len(x.vertices) {
			break
		}
		v := h.lowest(x.nearest)
		v.at = v.at.Add(shift).Sub(s.support(x.nearest))
		if distance2-v.at.Dot(x.nearest) <= tolerance*distance2 || !x.add(v) {
			break
		}
	}
	clear(h.weights)
	for _, v := range x.vertices[:x.size] {
		h.weights[v.point] += v.weight
	}
	return x.nearest, x.nearest.Norm2() >= touching2
}

// lowest returns the local point that lies furthest against direction.
func (h *Hull) lowest(direction Vec) vertex {
	best, least := 0, h.local[0].Dot(direction)
	for i := 1; i < len(h.local); i++ {
		if along := h.local[i].Dot(direction); along < least {
			best, least = i, along
		}
	}
	return vertex{at: h.local[best], point: best}
}

// add moves to the face nearest the origin among those that hold v, and reports any progress.
func (x *simplex) add(v vertex) bool {
	old, size, before := x.vertices, x.size, x.nearest.Norm2()
	if size == 3 && x.tryTetrahedron(v, old[0], old[1], old[2]) {
		return true
	}
	for i := range size {
		for j := range i {
			if x.tryTriangle(v, old[i], old[j]) && size == 2 {
				return x.nearest.Norm2() < before
			}
		}
	}
	for i := range size {
		x.trySegment(v, old[i])
	}
	return x.nearest.Norm2() < before
}

func (x *simplex) trySegment(a, b vertex) {
	edge := b.at.Sub(a.at)
	t := lesser(1, greater(0, -a.at.Dot(edge)/(edge.Norm2()+1e-300)))
	p := a.at.Plus(t, edge)
	if p.Norm2() >= x.nearest.Norm2() {
		return
	}
	a.weight, b.weight = 1-t, t
	x.vertices[0], x.vertices[1], x.size, x.nearest = a, b, 2, p
	if t == 0 {
		x.size = 1
	}
}

// tryTriangle reports whether the origin lies above the triangle's interior.
func (x *simplex) tryTriangle(a, b, c vertex) bool {
	ab, ac := b.at.Sub(a.at), c.at.Sub(a.at)
	normal := ab.Cross(ac)
	area2 := normal.Norm2()
	if area2 <= 1e-20*ab.Norm2()*ac.Norm2() {
		return false
	}
	b.weight, c.weight = ac.Cross(a.at).Dot(normal)/area2, a.at.Cross(ab).Dot(normal)/area2
	a.weight = 1 - b.weight - c.weight
	if a.weight < 0 || b.weight < 0 || c.weight < 0 {
		return false
	}
	if p := normal.Scale(a.at.Dot(normal) / area2); p.Norm2() < x.nearest.Norm2() {
		x.vertices[0], x.vertices[1], x.vertices[2], x.size, x.nearest = a, b, c, 3, p
	}
	return true
}

// tryTetrahedron reports whether the origin lies inside.
func (x *simplex) tryTetrahedron(a, b, c, d vertex) bool {
	edges := Mat{b.at.Sub(a.at), c.at.Sub(a.at), d.at.Sub(a.at)}
	volume := edges.X.Dot(edges.Y.Cross(edges.Z))
	if volume*volume <= 1e-20*edges.X.Norm2()*edges.Y.Norm2()*edges.Z.Norm2() {
		return false
	}
	w := edges.InverseT().Apply(a.at.Scale(-1))
	a.weight, b.weight, c.weight, d.weight = 1-w.X-w.Y-w.Z, w.X, w.Y, w.Z
	if a.weight < 0 || b.weight < 0 || c.weight < 0 || d.weight < 0 {
		return false
	}
	*x = simplex{vertices: [4]vertex{a, b, c, d}, size: 4}
	return true
}
