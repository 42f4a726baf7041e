package unicycle

import (
	"math"
	"slices"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
)

// glider moves a chain straight from one shape to another: its centroid along a line, and every
// bend evenly, so that it never folds through itself.
type glider struct {
	*Team
	team.SketchRequest
	hull        geom.Hull
	first, last []float64 // the rods' angles
}

func newGlider(t *Team, r team.SketchRequest) *glider {
	return &glider{Team: t, SketchRequest: r, first: make([]float64, len(t.links)), last: make([]float64, len(t.links))}
}

// direct returns the glide from start to goal, or nil if there is no room or it misses a via point.
func (g *glider) direct() [][]geom.Vec {
	if len(g.Via) > 0 {
		return nil
	}
	joints := g.glide(team.Joints(g.Team, g.Start), team.Joints(g.Team, g.Goal), math.Inf(1))
	for k := 1; k < len(joints)-1; k++ {
		for i, at := range joints[k] { // Between two corners that it grazes, a chain cannot tell which way to lean.
			g.hull.Points = append(g.hull.Points[:0], at, joints[k+1][i])
			if room := g.model.Width / 4; g.World.Nearest(&g.hull, room).Distance < room {
				return nil
			}
		}
	}
	return joints
}

// shorten replaces parts of a motion by glides that are quicker. It first tries for the longest
// that leave the start and reach the goal, where the route must turn most sharply, then random ones.
func (g *glider) shorten(joints [][]geom.Vec, tries int) [][]geom.Vec {
	try := func(from, to int) bool {
		if to-from < 3 || g.visitsVia(joints[from:to+1]) || g.Context.Err() != nil {
			return false
		}
		glide := g.glide(joints[from], joints[to], travel(joints[from:to+1]))
		if glide != nil {
			joints = slices.Replace(joints, from, to+1, glide...)
		}
		return glide != nil
	}
	if tries > 0 {
		for span := len(joints) - 1; span > 2 && !try(len(joints)-1-span, len(joints)-1); {
			span = span * 4 / 5
		}
		for span := len(joints) - 1; span > 2 && !try(0, span); {
			span = span * 4 / 5
		}
	}
	for range tries {
		a, b := g.Rand.IntN(len(joints)), g.Rand.IntN(len(joints))
		try(min(a, b), max(a, b))
	}
	return joints
}

// visitsVia reports whether the anchor comes by a via point between the ends of a motion.
func (g *glider) visitsVia(joints [][]geom.Vec) bool {
	for _, via := range g.Via {
		for _, chain := range joints[1 : len(joints)-1] {
			if team.Blend(g.layout.Anchor, chain).Distance(via) < 1.5*g.spacing() {
				return true
			}
		}
	}
	return false
}

// glide returns the shapes from one to another, or nil if they hit anything or travel beyond limit.
func (g *glider) glide(from, to []geom.Vec, limit float64) [][]geom.Vec {
	swing := g.chooseAngles(from, to)
	begin, end := centroid(from), centroid(to)
	samples := 1 + int(min(begin.Distance(end)+swing, limit)/g.spacing())
	joints := team.Grid[geom.Vec](samples+1, len(from))
	copy(joints[0], from)
	for k := 1; k <= samples; k++ {
		f, chain := float64(k)/float64(samples), joints[k]
		g.shape(chain, f, begin.Lerp(end, f))
		if limit -= team.Stride(joints[k-1], chain); limit < 0 || !g.free(joints[k-1], chain) {
			return nil
		}
	}
	copy(joints[samples], to)
	return joints
}

// shape lays the chain out around a centroid, a fraction of the way from the first angles to the last.
func (g *glider) shape(chain []geom.Vec, fraction float64, center geom.Vec) {
	for i, link := range g.links {
		chain[i+1] = chain[i].Plus(link.Length, geom.Heading(g.first[i]+fraction*(g.last[i]-g.first[i])))
	}
	moveTo(chain, center)
}

// chooseAngles sets the first and last angles so that no bend passes a half turn and the chain as a
// whole turns least. It returns about how far that swings a robot.
func (g *glider) chooseAngles(from, to []geom.Vec) (swing float64) {
	turn := 0.0
	for i := range g.links {
		g.first[i], g.last[i] = from[i+1].Sub(from[i]).Angle(), to[i+1].Sub(to[i]).Angle()
		if i > 0 {
			g.first[i], g.last[i] = geom.Unwrap(g.first[i], g.first[i-1]), geom.Unwrap(g.last[i], g.last[i-1])
		}
		turn += (g.first[i] - g.last[i]) / float64(len(g.links))
	}
	for i, link := range g.links {
		g.last[i] += geom.Unwrap(0, turn)
		swing += link.Length * math.Abs(g.last[i]-g.first[i]) / 2
	}
	return swing
}

// free reports whether the chain's rods can sweep from one shape to the next.
func (g *glider) free(before, chain []geom.Vec) bool {
	region := g.World.Workspace.Grow(g.spacing())
	for i := range g.links {
		g.hull.Points = append(g.hull.Points[:0], chain[i], chain[i+1], before[i], before[i+1])
		if !region.Contains(chain[i]) || !region.Contains(chain[i+1]) || g.World.Nearest(&g.hull, 0).Distance < 0 {
			return false
		}
		for j := range i - 1 {
			if crosses(chain[i], chain[i+1], chain[j], chain[j+1]) {
				return false
			}
		}
	}
	return true
}

// crosses reports whether the segments ab and cd cross.
func crosses(a, b, c, d geom.Vec) bool {
	straddles := func(a, b, c, d geom.Vec) bool {
		normal := b.Sub(a).Left()
		return normal.Dot(c.Sub(a))*normal.Dot(d.Sub(a)) < 0
	}
	return straddles(a, b, c, d) && straddles(c, d, a, b)
}

func centroid(points []geom.Vec) (mean geom.Vec) {
	for _, p := range points {
		mean = mean.Plus(1/float64(len(points)), p)
	}
	return mean
}

func moveTo(points []geom.Vec, center geom.Vec) {
	shift := center.Sub(centroid(points))
	for i := range points {
		points[i] = points[i].Add(shift)
	}
}
