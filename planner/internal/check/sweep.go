package check

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

const (
	samplesPerStep = 5  // the state, and four points on the way to the next
	windowSamples  = 80 // held at once
	// tie lets the earlier of two equally near shapes be named: the payload, not the end of a cable.
	tie = 1e-8 // m
)

// UnknownHint follows a mention of a map's unknown space.
const UnknownHint = `which counts as occupied unless the map has "unknown: free"`

// barrier is something that a shape S must stay clear of.
type barrier[S any] interface {
	bounds() r3.Box
	// gapTo returns the signed distance. If that is above matters, it may return any smaller value
	// that is still above matters.
	gapTo(shape S, matters float64) float64
}

// shape is a rigid part of a team.
type shape[S any] interface {
	barrier[S]
	// movedFrom bounds how far any of the shape's points is from where it was.
	movedFrom(before S) float64
	// gapToPoint is the signed distance.
	gapToPoint(p r3.Vec) float64
}

// sweep finds the least clearance of a team's shapes S, among themselves and from obstacles, over
// all samples of a motion. It is exact, yet measures few of them: a gap cannot close faster than
// its shapes travel, so a pair rests until it has travelled far enough to beat the least gap so far.
type sweep[S shape[S]] struct {
	count     int                                         // of shapes
	pairs     [][2]int                                    // of shapes that must not touch
	place     func(shapes []S, x, y []float64, t float64) // at the fraction t of the way from x to y
	name      func(shape int) string
	barrierOf func(problem.Piece) barrier[S]
	dt        float64 // between two states
	planar    bool    // heights do not matter

	// The window is a run of samples. Shapes are listed sample by sample; travel[shape][sample]
	// is the way covered since the window began, and boxes[shape] holds the shape throughout.
	first, samples int
	shapes         []S
	travel         [][windowSamples]float64
	boxes          []r3.Box

	least   float64
	nearest contact
}

// contact is where a shape meets another shape, or an obstacle.
type contact struct {
	sample, shape, other  int
	withObstacle, unknown bool
}

// approach is where two things come closest.
type approach struct {
	gap, step    float64
	shape, other string
	unknown      bool // other is solid only because nobody has seen it
}

func (s *sweep[S]) run(f *Findings, states [][]float64, obstacles []problem.Obstacle) {
	a := s.measure(states, obstacles)
	f.observe(Collision, -a.gap, a.step, func() string {
		if a.unknown {
			return fmt.Sprintf("%s is in %s, %s", a.shape, a.other, UnknownHint)
		}
		return fmt.Sprintf("%s overlaps %s by %.3g m", a.shape, a.other, -a.gap)
	})
}

// closest measures only the gaps to obstacles or, if there are none, only those within the team.
func (s *sweep[S]) closest(states [][]float64, obstacles []problem.Obstacle) approach {
	if len(obstacles) > 0 {
		s.pairs = nil
	}
	return s.measure(states, obstacles)
}

func (s *sweep[S]) measure(states [][]float64, obstacles []problem.Obstacle) approach {
	total := (len(states)-1)*samplesPerStep + 1
	s.shapes = make([]S, s.count*min(total, windowSamples))
	s.travel, s.boxes = make([][windowSamples]float64, s.count), make([]r3.Box, s.count)
	s.least = math.Inf(1)
	boxes := make([]r3.Box, len(obstacles))
	for i, o := range obstacles {
		if boxes[i] = around(r3.Vec{}, r3.Vec{X: math.Inf(1), Y: math.Inf(1), Z: math.Inf(1)}); o.Shape != problem.Mapped && o.Motion == nil {
			boxes[i] = s.barrierOf(problem.Piece{Obstacle: o}).bounds()
		}
	}

	for s.first = 0; s.first < total; s.first += windowSamples {
		s.samples = min(windowSamples, total-s.first)
		team := s.fillWindow(states)
		for _, pair := range s.pairs {
			s.scanPair(pair[0], pair[1])
		}
		for i := range boxes {
			if s.mayMatter(&team, &boxes[i]) {
				s.scanObstacle(i, &obstacles[i], &boxes[i])
			}
		}
	}

	other := s.name(s.nearest.other)
	if s.nearest.withObstacle {
		other = ObstacleName(obstacles, s.nearest.other)
	}
	if s.nearest.unknown {
		other = "the unknown space of " + other
	}
	return approach{s.least, float64(s.nearest.sample) / samplesPerStep, s.name(s.nearest.shape), other, s.nearest.unknown}
}

func (s *sweep[S]) at(sample, shape int) S { return s.shapes[sample*s.count+shape] }

// fillWindow returns a box that holds the whole team throughout the window.
func (s *sweep[S]) fillWindow(states [][]float64) r3.Box {
	for k := range s.samples {
		step, part := (s.first+k)/samplesPerStep, (s.first+k)%samplesPerStep
		s.place(s.shapes[k*s.count:][:s.count], states[step], states[min(step+1, len(states)-1)], float64(part)/samplesPerStep)
	}
	for i := range s.count {
		travel := &s.travel[i]
		for k := 1; k < s.samples; k++ {
			travel[k] = travel[k-1] + s.at(k, i).movedFrom(s.at(k-1, i))
		}
		// No point strays from both of its ends by more than half of its way.
		ends, stray := enclose(s.at(0, i).bounds(), s.at(s.samples-1, i).bounds()), travel[s.samples-1]/2
		s.boxes[i] = around(ends.Center(), addScaled(r3.Vec{X: stray, Y: stray, Z: stray}, 0.5, ends.Size()))
	}
	team := s.boxes[0]
	for _, box := range s.boxes[1:] {
		team = enclose(team, box)
	}
	return team
}

// mayMatter reports whether things in two boxes can be nearer than the least gap so far.
func (s *sweep[S]) mayMatter(a, b *r3.Box) bool {
	reach := max(s.least, 0)
	return !(a.Min.X-b.Max.X > reach || b.Min.X-a.Max.X > reach ||
		a.Min.Y-b.Max.Y > reach || b.Min.Y-a.Max.Y > reach ||
		a.Min.Z-b.Max.Z > reach || b.Min.Z-a.Max.Z > reach)
}

func (s *sweep[S]) scanPair(i, j int) {
	if !s.mayMatter(&s.boxes[i], &s.boxes[j]) {
		return
	}
	var restUntil float64
	for k := range s.samples {
		if travel := s.travel[i][k] + s.travel[j][k]; !(travel < restUntil) {
			gap := s.at(k, i).gapTo(s.at(k, j), s.least)
			restUntil = travel + s.record(gap, contact{sample: s.first + k, shape: i, other: j})
		}
	}
}

func (s *sweep[S]) scanObstacle(index int, obstacle *problem.Obstacle, box *r3.Box) {
	placed := func(sample int) problem.Obstacle { return obstacle.At(float64(s.first+sample) * s.dt / samplesPerStep) }
	var moved [windowSamples]float64 // the obstacle's own travel
	for k := 1; k < s.samples && obstacle.Motion != nil; k++ {
		moved[k] = moved[k-1] + norm(r3.Sub(placed(k).Center, placed(k-1).Center))
	}
	for i := range s.count {
		if !s.mayMatter(&s.boxes[i], box) {
			continue
		}
		var restUntil float64
		for k, travel := range s.travel[i][:s.samples] {
			if travel += moved[k]; !(travel < restUntil) {
				gap, unknown := s.gapTo(placed(k), s.at(k, i))
				restUntil = travel + s.record(gap, contact{s.first + k, i, index, true, unknown})
			}
		}
	}
}

// gapTo is a [barrier]'s, for the nearest of an obstacle's pieces.
func (s *sweep[S]) gapTo(obstacle problem.Obstacle, shape S) (gap float64, unknown bool) {
	if obstacle.Shape != problem.Mapped {
		return s.barrierOf(problem.Piece{Obstacle: obstacle}).gapTo(shape, s.least), false
	}
	// Looking further lets a shape rest longer, but in a fine map there is much more to see.
	const horizon = 0.05 // m
	region := shape.bounds()
	if s.planar {
		region = atAnyHeight(region)
	}
	gap = max(s.least, 0) + horizon
	obstacle.Near(region, gap, func(piece problem.Piece) float64 {
		if centre, radius := ballAround(&piece, s.planar); shape.gapToPoint(centre)-radius < gap {
			if nearer := s.barrierOf(piece).gapTo(shape, s.least); !(nearer >= gap) {
				gap, unknown = nearer, piece.Unknown
			}
		}
		return gap
	})
	return gap, unknown
}

// ballAround holds a piece of a map.
func ballAround(piece *problem.Piece, planar bool) (centre r3.Vec, radius float64) {
	centre, size := piece.Center, piece.Size
	if piece.Corners != nil {
		box := triangle(piece.Corners).bounds()
		centre, size = box.Center(), box.Size()
	}
	if planar {
		size.Z = 0
	}
	return centre, norm(size) / 2
}

func atAnyHeight(b r3.Box) r3.Box {
	b.Min.Z, b.Max.Z = -largestNumber, largestNumber
	return b
}

// record keeps the least gap, and returns by how much this one exceeds it.
func (s *sweep[S]) record(gap float64, where contact) float64 {
	if math.IsNaN(gap) { // a cable with no direction
		gap = math.Inf(-1)
	}
	if gap < s.least-tie {
		s.nearest = where
	}
	s.least = min(s.least, gap)
	return gap - s.least
}
