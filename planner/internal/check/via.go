package check

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// judgeVias matches each via point with the earliest state inside its ball, which leaves the most
// states for the rest. One state may serve neighbouring points whose balls overlap. It returns how many are passed.
func judgeVias(f *Findings, p *problem.Problem, states [][]float64) int {
	from := 0
	for i, via := range p.Via {
		miss, nearest := math.Inf(1), from
		for k := from; k < len(states) && miss > 0; k++ {
			if d := norm(flatten(p.Team, r3.Sub(p.Team.Anchor(states[k]), via.Position))) - via.Radius; d < miss {
				miss, nearest = d, k
			}
		}
		f.observe(Via, miss, float64(nearest), func() string {
			return fmt.Sprintf("from step %d on, the team stays outside via point %d; it is nearest at step %d, %.3g m away", from, i+1, nearest, miss)
		})
		if miss > 0 {
			return i
		}
		from = nearest
	}
	return len(p.Via)
}

// ViasPassed returns how many of a well-formed problem's via points some states pass in order.
func ViasPassed(p *problem.Problem, states [][]float64) int {
	return judgeVias(newFindings(), p, states)
}

// ViaReachable returns an error if the whole ball of one of a well-formed problem's via points lies
// outside the workspace, or so deep in one obstacle that the anchor would collide there.
func ViaReachable(p *problem.Problem) error {
	for i, via := range p.Via {
		if d := norm(beyondWorkspace(p, via.Position)); d > via.Radius+rules[Workspace].tolerance {
			return fmt.Errorf("via point %d is %.3g m outside the workspace", i+1, d)
		}
		for j, o := range problem.Standing(p.Obstacles) {
			d, region := math.Inf(1), r3.Box{Min: via.Position, Max: via.Position}
			if p.Team.Planar() {
				region = atAnyHeight(region)
			}
			o.Near(region, 0, func(piece problem.Piece) float64 {
				if p.Team.Planar() {
					d = min(d, fromAbove(piece).gapTo(outline{centre: planar(via.Position), ahead: alongX}, math.Inf(1)))
				} else {
					d = min(d, inSpace(piece).gapTo(capsule{a: via.Position, b: via.Position}, math.Inf(1)))
				}
				return 0
			})
			if d+via.Radius < problem.LinkRadius {
				return fmt.Errorf("via point %d is inside %s", i+1, ObstacleName(p.Obstacles, j))
			}
		}
	}
	return nil
}
