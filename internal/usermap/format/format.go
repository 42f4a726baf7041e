// Package format reads the files in which other programs keep maps. It knows nothing of planning.
//
// No reader allocates for a count before it has seen that the data can hold it.
package format

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Maps beyond these limits are refused.
const (
	MaxBytes     = 2 << 30 // of a file, and of what a compressed block holds
	MaxPoints    = 100_000_000
	MaxTriangles = 10_000_000
	MaxNodes     = 50_000_000 // of an octree
	MaxPixels    = 100_000_000
	maxCorners   = 10_000 // of one face
	maxFields    = 1000   // of one point
)

var errTruncated = errors.New("the data end too early; the file may be cut short")

// Sink takes what a file holds. The first error that it returns ends the reading.
type Sink interface {
	// Point may get coordinates that are not finite.
	Point(r3.Vec) error
	Triangle([3]r3.Vec) error
}

// Contents is what a file holds besides what its [Sink] was given.
type Contents struct {
	Encoding        string
	Vertices, Faces int // of a mesh that lists them
}

// requireRoom refuses a count beyond a limit, or beyond what the bytes that are left can hold.
func requireRoom(count uint64, what string, limit uint64, each, left int) error {
	switch {
	case each > 0 && count > uint64(left/each):
		return fmt.Errorf("the header claims %d %s, but the %d bytes that follow cannot hold them; the file may be cut short", count, what, left)
	case count > limit:
		return fmt.Errorf("%d %s are more than the limit of %d", count, what, limit)
	}
	return nil
}

// Finite reports whether p is a place.
func Finite(p r3.Vec) bool { return math.Abs(p.X)+math.Abs(p.Y)+math.Abs(p.Z) <= math.MaxFloat64 }
