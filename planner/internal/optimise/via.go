package optimise

import (
	"math"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
)

// visit is the step at which the anchor must be inside the cube that fits a via point's ball.
// It follows the anchor's closest approach from one linearisation to the next.
type visit struct {
	stage, step int
	rows        [6]interior // kept here, since the rows move between stages
}

// viaOffset returns the anchor relative to a via point, at a step of a stage.
func (o *Optimiser) viaOffset(via, stage, step int) geom.Vec {
	o.team.Points(o.stages[stage].path[step], o.scratch.points)
	offset := team.Blend(o.layout.Anchor, o.scratch.points).Sub(geom.Vec(o.via[via].Position))
	if o.world.Planar {
		return offset.Flat()
	}
	return offset
}

// assignVisits finds the steps, in order, that together come closest to the via points.
func (o *Optimiser) assignVisits() {
	if len(o.via) == 0 {
		return
	}
	// best[v] is the cheapest choice, among the steps so far, for the first v via points.
	type choice struct {
		cost   float64
		at     visit
		before *choice
	}
	best := make([]*choice, len(o.via)+1)
	best[0] = &choice{}
	for k, s := range o.running() {
		for step := 1; step <= s.steps; step++ {
			for v := range o.via {
				cost := best[v].cost + o.viaOffset(v, k, step).Norm()
				if best[v+1] == nil || cost < best[v+1].cost {
					best[v+1] = &choice{cost, visit{stage: k, step: step}, best[v]}
				}
			}
		}
	}
	for v, c := len(o.via)-1, best[len(o.via)]; v >= 0; v, c = v-1, c.before {
		o.visits[v] = c.at
	}
}

// updateVisits moves each visit to the closest step nearby that keeps the order.
func (o *Optimiser) updateVisits() {
	for v := range o.visits {
		at, least := &o.visits[v], math.Inf(1)
		for k, end := max(at.stage-1, 0), min(at.stage+2, len(o.running())); k < end; k++ {
			for step := 1; step <= o.stages[k].steps; step++ {
				here := visit{stage: k, step: step}
				if v > 0 && here.before(o.visits[v-1]) || v+1 < len(o.visits) && o.visits[v+1].before(here) {
					continue
				}
				if miss := o.viaOffset(v, k, step).Abs().Largest(); miss < least {
					at.stage, at.step, least = k, step, miss
				}
			}
		}
	}
}

func (v visit) before(w visit) bool {
	return v.stage < w.stage || v.stage == w.stage && v.step < w.step
}

// addVisits adds the rows of the visits that fall in stage k.
func (o *Optimiser) addVisits(k int) {
	s, gradient, axes := o.stages[k], &o.scratch.gradient, 3
	if o.world.Planar {
		axes = 2
	}
	for v, at := range o.visits {
		if at.stage != k {
			continue
		}
		offset, half := o.viaOffset(v, k, at.step), o.via[v].Radius/math.Sqrt(float64(axes))
		for face := range 2 * axes {
			outward := geom.Axis(face / 2).Scale(float64(2*(face%2) - 1))
			gradient.Reset()
			for _, w := range o.layout.Anchor {
				o.team.PointGradient(gradient, s.path[at.step], o.scratch.points, w.Point, outward.Scale(w.Share))
			}
			s.rows.include(gradient, 1, float64(at.step)/float64(s.steps), o.nu)
			s.rows.close(viaRow+rowKey(len(at.rows)*v+face), offset.Dot(outward)-0.95*half, 0.04*half).now = at.rows[face]
		}
	}
}

// rememberVisits saves the multipliers of the visits' rows.
func (o *Optimiser) rememberVisits() {
	for v := range o.visits {
		at := &o.visits[v]
		for _, row := range o.stages[at.stage].rows.list {
			if face := row.key - viaRow - rowKey(len(at.rows)*v); face < rowKey(len(at.rows)) {
				at.rows[face] = row.now
			}
		}
	}
}
