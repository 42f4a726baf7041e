package unicycle

import (
	"math"
	"slices"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/route"
	"pcdbcbs/planner/internal/team"
)

// fold returns a motion in which the chain keeps abreast along a route, and folds like a concertina where
// that is narrow, or nil if its rods do not get by. No robot then waits for another to go first.
func (g *glider) fold() [][]geom.Vec {
	from, to := team.Joints(g.Team, g.Start), team.Joints(g.Team, g.Goal)
	q := g.routeQuery(g.SketchRequest, from, to)
	q.From, q.To, q.Radius, q.Cell = centroid(from), centroid(to), g.bodyRadius()+g.clearance, g.bodyRadius()
	path := g.Router.Find(g.Context, q)
	if path == nil || path.Length() < 4*g.spacing() {
		return nil
	}
	g.chooseAngles(from, to)
	samples, leans := int(2*path.Length()/g.spacing()), g.chooseLeans()
	joints, widths := team.Grid[geom.Vec](samples+1, len(from)), g.widths(path, samples, from, to)
	if lane := g.model.Width + g.clearance; 2*slices.Min(widths[1:samples]) < float64(len(g.links))*lane {
		return nil
	}
	copy(joints[0], from)
	for k := 1; k < samples; k++ {
		f := float64(k) / float64(samples)
		center, ahead := g.bearing(path, f*path.Length())
		g.shape(joints[k], f, center)
		g.squeeze(joints[k], center, ahead, widths[k], leans)
		if !g.free(joints[k-1], joints[k]) {
			return nil
		}
	}
	copy(joints[samples], to)
	return joints
}

// chooseLeans returns for each rod whether it leans ahead, as 1, or back, as -1.
func (g *glider) chooseLeans() []float64 {
	leans, lean := make([]float64, len(g.links)), float64(1-2*(g.Attempt%2))
	for i := range leans {
		if leans[i] = lean; g.Attempt < 2 || g.Rand.IntN(3) > 0 {
			lean = -lean
		}
	}
	return leans
}

// bearing returns the point at a distance along a path, and the path's direction over a rod's length.
func (g *glider) bearing(path route.Path, along float64) (at, ahead geom.Vec) {
	at, _ = path.Locate(along)
	behind, _ := path.Locate(max(0, along-g.links[0].Length))
	ahead, _ = path.Locate(along + g.links[0].Length)
	return at, ahead.Sub(behind).Unit()
}

// widths returns how far the chain may reach to each side at even steps along a path. It narrows
// steadily from the start to the narrowest places, and widens from there to the goal.
func (g *glider) widths(path route.Path, samples int, from, to []geom.Vec) []float64 {
	widths, step := make([]float64, samples+1), path.Length()/float64(samples)
	room := g.model.Width/2 + g.clearance
	_, first := g.bearing(path, 0)
	_, last := g.bearing(path, path.Length())
	widths[0], widths[samples] = halfWidth(from, path[0], first), halfWidth(to, path[len(path)-1], last)
	for k := 1; k < samples; k++ {
		widths[k] = max(widths[0], widths[samples])
		for _, lead := range [...]float64{-0.5, 0, 0.5} { // A folded chain is about a rod long.
			at, _ := path.Locate(max(0, step*float64(k)+lead*g.links[0].Length))
			widths[k] = min(widths[k], g.World.Clearance(at, widths[k]+room)-room)
		}
	}
	for k := 0; k < samples; { // Lower them to their convex hull.
		slope := func(j int) float64 { return (widths[j] - widths[k]) / float64(j-k) }
		next := k + 1
		for j := next + 1; j <= samples; j++ {
			if slope(j) <= slope(next) {
				next = j
			}
		}
		for j := k + 1; j < next; j++ {
			widths[j] = widths[k] + float64(j-k)*slope(next)
		}
		k = next
	}
	return widths
}

// halfWidth returns how far a chain reaches to the side of a line.
func halfWidth(chain []geom.Vec, center, ahead geom.Vec) (most float64) {
	for _, p := range chain {
		most = max(most, math.Abs(p.Sub(center).Dot(ahead.Left())))
	}
	return most
}

// squeeze narrows a chain to a half width. Each rod keeps its length by leaning ahead or back: as it
// does already, unless it lies nearly across.
func (g *glider) squeeze(chain []geom.Vec, center, ahead geom.Vec, width float64, leans []float64) {
	factor, before := min(1, max(width, 0)/(halfWidth(chain, center, ahead)+1e-9)), chain[0]
	for i, link := range g.links {
		rod := chain[i+1].Sub(before)
		across, lean := factor*rod.Dot(ahead.Left()), leans[i]
		if along := rod.Dot(ahead); math.Abs(along) > link.Length/2 {
			lean = math.Copysign(1, along)
		}
		before = chain[i+1]
		chain[i+1] = chain[i].Plus(across, ahead.Left()).Plus(lean*math.Sqrt(max(0, link.Length*link.Length-across*across)), ahead)
	}
	moveTo(chain, center)
}
