package multirotor

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/userfile/yamldoc"
	"pcdbcbs/planner/problem"
)

// Elevations of cables above the horizontal, in radians. Flatter cables cost more thrust.
const (
	steepElevation  = 1.0 // the paper's, for two and three robots
	flattestRing    = 0.6
	flattestDome    = 0.05
	elevationStride = 0.05
)

// ReadFormation implements [team.Model].
func (m Model) ReadFormation(v yamldoc.Value) []float64 {
	n := m.Size()
	if !v.Given() {
		bearings, ok := defaultBearings(m.Multirotors)
		if !ok {
			v.Failf("found no room for %d robots of radius %g m above the payload; lengthen the cables or give a formation", n, m.Radius)
		}
		return hoverState(bearings)
	}
	v.Only("azimuth", "elevation")
	azimuths, elevation := evenAzimuths(n), v.Get("elevation")
	if azimuth := v.Get("azimuth"); azimuth.Given() && azimuth.HasLength(n, n, "angles, one for each robot") {
		azimuths = yamldoc.OneOrEach(azimuth, n, yamldoc.Value.Angle)
	}
	elevations := yamldoc.OneOrEach(elevation, n, func(v yamldoc.Value) float64 {
		if !v.Given() {
			return steepElevation
		}
		angle := v.Angle()
		if angle < 0 || angle > math.Pi/2+0.01 { // 1.571 is upright too
			v.Expected("an angle above the horizontal, from 0 to 1.57 in radians or 0deg to 90deg")
		}
		return angle
	})
	bearings := make([]r3.Vec, n)
	for i := range bearings {
		bearings[i] = bearing(azimuths[i], elevations[i])
	}
	return hoverState(bearings)
}

// hoverState returns a level team at rest, with the payload at the origin. A bearing is the unit
// vector from the payload to a robot.
func hoverState(bearings []r3.Vec) []float64 {
	state := make([]float64, 6, 6+13*len(bearings))
	for _, b := range bearings {
		state = append(state, -b.X, -b.Y, -b.Z, 0, 0, 0)
	}
	for range bearings {
		state = append(state, 0, 0, 0, 1, 0, 0, 0)
	}
	return state
}

func bearing(azimuth, elevation float64) r3.Vec {
	out := math.Cos(elevation)
	return r3.Vec{X: out * math.Cos(azimuth), Y: out * math.Sin(azimuth), Z: math.Sin(elevation)}
}

// evenAzimuths go counter-clockwise from the team's left.
func evenAzimuths(n int) []float64 {
	azimuths := make([]float64, n)
	for i := range azimuths {
		azimuths[i] = math.Pi/2 + 2*math.Pi*float64(i)/float64(n)
	}
	return azimuths
}

// defaultBearings returns the steepest ring with room between the robots, or a dome if they are too
// many for a ring. It gives up room before it gives up.
func defaultBearings(model *problem.Multirotors) ([]r3.Vec, bool) {
	if model.Size() == 1 {
		return []r3.Vec{{Z: 1}}, true
	}
	bearings := make([]r3.Vec, model.Size())
	for _, room := range []float64{model.Radius / 2, model.Radius / 5, model.Radius / 1000} {
		apart := leastSeparations(model, room)
		for elevation := steepElevation; elevation > flattestRing-1e-9; elevation -= elevationStride {
			for i, azimuth := range evenAzimuths(model.Size()) {
				bearings[i] = bearing(azimuth, elevation)
			}
			if apart.holdFor(bearings) {
				return bearings, true
			}
		}
		for _, rim := range []float64{flattestRing, 0.4, 0.2, flattestDome} {
			if apart.spreadOverDome(bearings, rim) {
				return bearings, true
			}
		}
	}
	return bearings, false
}

// separations[i][j], for j < i, is the least distance between the bearings of two robots.
type separations [][]float64

// leastSeparations keeps room between two robots, and between each and the other's cable.
func leastSeparations(model *problem.Multirotors, room float64) separations {
	apart := make(separations, model.Size())
	for i, robot := range model.Robots {
		for _, other := range model.Robots[:i] {
			a, b := robot.CableLength, other.CableLength
			centres := 2*model.Radius + room
			betweenRobots := math.Sqrt(max(0, centres*centres-(a-b)*(a-b)) / (a * b))
			fromCable := math.Inf(1)
			if sin := (model.Radius + problem.LinkRadius + room) / min(a, b); sin <= 1 {
				fromCable = 2 * math.Sin(math.Asin(sin)/2)
			}
			apart[i] = append(apart[i], max(betweenRobots, fromCable))
		}
	}
	return apart
}

func (apart separations) holdFor(bearings []r3.Vec) bool {
	for i, row := range apart {
		for j, least := range row {
			if !(r3.Norm2(r3.Sub(bearings[i], bearings[j])) >= least*least) {
				return false
			}
		}
	}
	return true
}

// spreadOverDome lays the bearings out like the seeds of a sunflower, above the elevation rim, and
// then lets those that are too close push each other away. It reports whether all found room.
func (apart separations) spreadOverDome(bearings []r3.Vec, rim float64) bool {
	const (
		goldenAngle = math.Pi * (3 - 2.23606797749979) // π (3 - √5)
		rounds      = 300
		overshoot   = 1.002 // ends the pushing in finitely many rounds
	)
	lowest := math.Sin(rim)
	for i := range bearings {
		height := lowest + (1-lowest)*(float64(i)+0.5)/float64(len(bearings))
		bearings[i] = bearing(math.Pi/2+goldenAngle*float64(i), math.Asin(height))
	}
	move := func(b, by r3.Vec) r3.Vec {
		if b = r3.Unit(r3.Add(b, by)); b.Z < lowest {
			return bearing(math.Atan2(b.Y, b.X), rim)
		}
		return b
	}
	for range rounds {
		if apart.holdFor(bearings) {
			return true
		}
		for i, row := range apart {
			for j, least := range row {
				between := r3.Sub(bearings[i], bearings[j])
				if squared := r3.Norm2(between); squared < least*least {
					push := r3.Scale((overshoot*least/math.Sqrt(squared)-1)/2, between)
					bearings[i], bearings[j] = move(bearings[i], push), move(bearings[j], r3.Scale(-1, push))
				}
			}
		}
	}
	return false
}
