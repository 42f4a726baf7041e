package format

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// triangulator cuts the faces of one file into triangles by clipping ears, since a fan would close the
// opening of a concave face.
type triangulator struct {
	count int // of faces
	work  int // tests of a corner against an ear, less an allowance for each corner
}

func (t *triangulator) add(corners []r3.Vec, sink Sink) error {
	const allowance, mostWork = 50, 200_000_000 // about a second
	if len(corners) > maxCorners {
		return fmt.Errorf("a face has more than the limit of %d corners", maxCorners)
	}
	t.count, t.work = t.count+1, t.work-allowance*len(corners)
	var normal r3.Vec
	for i := 2; i < len(corners); i++ {
		normal = r3.Add(normal, r3.Cross(r3.Sub(corners[i-1], corners[0]), r3.Sub(corners[i], corners[0])))
	}
	for at, refused := 1, 0; len(corners) >= 3; {
		n := len(corners)
		ear := [3]r3.Vec{corners[(at+n-1)%n], corners[at%n], corners[(at+1)%n]}
		if t.work += n; t.work > mostWork {
			return errors.New("the faces are too intricate; export the mesh as triangles")
		}
		// A face that crosses itself may have no ear. Any triangle then covers too much rather than too little.
		if n > 3 && refused < n && !isEar(ear, corners, normal) {
			at, refused = at+1, refused+1
			continue
		}
		if err := sink.Triangle(ear); err != nil {
			return err
		}
		at, refused = at%n, 0
		corners = slices.Delete(corners, at, at+1)
	}
	return nil
}

// isEar reports whether a triangle turns the face's way and holds none of its other corners.
func isEar(ear [3]r3.Vec, corners []r3.Vec, normal r3.Vec) bool {
	left := func(from, to, p r3.Vec) bool { return r3.Dot(r3.Cross(r3.Sub(to, from), r3.Sub(p, from)), normal) >= 0 }
	a, b, c := ear[0], ear[1], ear[2]
	return left(a, b, c) && !slices.ContainsFunc(corners, func(p r3.Vec) bool {
		return left(c, a, p) && left(a, b, p) && left(b, c, p) && p != a && p != b && p != c
	})
}
