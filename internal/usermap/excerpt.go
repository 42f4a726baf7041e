package usermap

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// maxShown is how many cells or triangles a picture gets.
const maxShown = 300_000

// Excerpt returns what a picture shows of a map: the part within a region of the world, in coarser pieces if
// it has too many. Its bounds are that region. Unknown space would hide all else, so only a flat map keeps it.
func Excerpt(o *problem.Obstacle, region r3.Box) *problem.Map {
	m, within := o.Map, Within(o, region)
	mapped := m.Bounds
	if m.Flat {
		mapped, _ = m.Clip(r3.Box{Min: r3.Vec{X: mapped.Min.X, Y: mapped.Min.Y, Z: -problem.Endless}, Max: r3.Vec{X: mapped.Max.X, Y: mapped.Max.Y, Z: problem.Endless}})
	}
	cropped := r3.Box{Min: clamp(mapped.Min, within), Max: clamp(mapped.Max, within)}
	shown := refine(m, func(c problem.Cell, box r3.Box) verdict {
		if m.Flat {
			box.Min.Z, box.Max.Z = cropped.Min.Z, cropped.Max.Z
		}
		switch size := box.Size(); {
		case c.Unknown && !m.Flat || !overlap(box, cropped):
			return drop
		case c.Level > 0 && r3.Norm(r3.Sub(size, r3.Sub(clamp(box.Max, cropped), clamp(box.Min, cropped)))) > m.Resolution/2:
			return divide
		}
		return keep
	})
	for _, t := range m.Triangles {
		shown.Triangles = appendFan(shown.Triangles, Crop(t[:], within))
	}
	shown.Bounds = cropped
	for len(shown.Cells) > maxShown {
		halveCells(shown)
	}
	for grain := r3.Norm(cropped.Size()) / 4000; len(shown.Triangles) > maxShown; grain *= 1.5 {
		snapTriangles(shown, grain)
	}
	return shown
}

// Crop returns the part of a convex polygon that lies in a box.
func Crop(polygon []r3.Vec, box r3.Box) []r3.Vec {
	for _, axis := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		polygon = cut(polygon, axis, r3.Dot(axis, box.Min))
		polygon = cut(polygon, r3.Scale(-1, axis), -r3.Dot(axis, box.Max))
	}
	return polygon
}

// cut returns the part of a convex polygon that lies at least so far along a direction.
func cut(polygon []r3.Vec, direction r3.Vec, least float64) (kept []r3.Vec) {
	whole := true
	for _, p := range polygon {
		whole = whole && r3.Dot(p, direction) >= least
	}
	if whole {
		return polygon
	}
	for i, a := range polygon {
		b := polygon[(i+1)%len(polygon)]
		atA, atB := r3.Dot(a, direction)-least, r3.Dot(b, direction)-least
		if atA >= 0 {
			kept = append(kept, a)
		}
		if atA*atB < 0 {
			kept = append(kept, r3.Add(a, r3.Scale(atA/(atA-atB), r3.Sub(b, a))))
		}
	}
	return kept
}

func appendFan(triangles []problem.Triangle, corners []r3.Vec) []problem.Triangle {
	for i := 2; i < len(corners); i++ {
		triangles = append(triangles, problem.Triangle{corners[0], corners[i-1], corners[i]})
	}
	return triangles
}

// distinct keeps the first of equal things.
func distinct[T comparable](things []T) []T {
	seen, kept := map[T]bool{}, things[:0]
	for _, thing := range things {
		if !seen[thing] {
			seen[thing], kept = true, append(kept, thing)
		}
	}
	return kept
}

func halveCells(m *problem.Map) {
	for i, c := range m.Cells {
		m.Cells[i] = problem.Cell{X: c.X >> 1, Y: c.Y >> 1, Z: c.Z >> 1, Level: max(c.Level, 1) - 1, Unknown: c.Unknown}
	}
	m.Resolution, m.Cells = 2*m.Resolution, distinct(m.Cells)
}

// snapTriangles moves every corner to a lattice, and drops the triangles that collapse.
func snapTriangles(m *problem.Map, grain float64) {
	kept := m.Triangles[:0]
	for _, t := range m.Triangles {
		for i, p := range t {
			t[i] = r3.Scale(grain, r3.Vec{X: math.Round(p.X / grain), Y: math.Round(p.Y / grain), Z: math.Round(p.Z / grain)})
		}
		if t[0] != t[1] && t[1] != t[2] && t[2] != t[0] {
			kept = append(kept, t)
		}
	}
	m.Triangles = distinct(kept)
}

// Ceiling returns the height in the world above which a picture should leave a map out, so that one can look
// into its rooms. That is infinite unless a good part of it has something in its top third, and nothing in the third below.
func Ceiling(o *problem.Obstacle) float64 {
	const columns, roofed, narrowestRoom = 30, 0.2, 1.5
	bounds := Around(o, o.Map.Bounds)
	size, used, covered := bounds.Size(), 0.0, 0.0
	holds := func(column int, from, to float64) (found bool) {
		x, y := (float64(column%columns)+0.5)/columns*size.X, (float64(column/columns)+0.5)/columns*size.Y
		bar := r3.Box{Min: r3.Vec{X: x, Y: y, Z: from * size.Z}, Max: r3.Vec{X: x, Y: y, Z: to*size.Z + 1e-9}}.Add(bounds.Min)
		o.Near(bar, 0, func(piece problem.Piece) float64 {
			found = found || !piece.Unknown
			return 0
		})
		return found
	}
	for column := range columns * columns {
		if holds(column, 0, 1) {
			used++
		}
		if holds(column, 2.0/3, 1) && !holds(column, 1.0/3, 2.0/3) {
			covered++
		}
	}
	if covered <= roofed*used || min(size.X, size.Y, size.Z) < narrowestRoom {
		return math.Inf(1)
	}
	return bounds.Min.Z + 2*size.Z/3
}
