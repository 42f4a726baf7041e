package team

import (
	"context"
	"math"
	"math/rand/v2"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/route"
)

// Motion is where a team's joints are, and how its robots are turned, every Step seconds.
// It has at least two samples. Links may be stretched.
type Motion struct {
	Step      float64
	Joints    [][]geom.Vec  // by sample, then joint
	Attitudes [][]geom.Quat // by sample, then robot
}

// SketchRequest is what a team needs to propose a motion.
type SketchRequest struct {
	Context     context.Context
	World       *geom.World
	Router      *route.Router
	Start, Goal []float64  // minimal states
	Via         []geom.Vec // for the anchor
	Attempt     int        // early attempts are the likeliest to work, and later ones vary more
	Rand        *rand.Rand
}

// Duration returns the motion's length in seconds.
func (m Motion) Duration() float64 { return m.Step * float64(len(m.Joints)-1) }

// Interval splits a fractional index among count samples into a sample and the way to the next.
func Interval(index float64, count int) (k int, fraction float64) {
	k = max(0, min(int(index), count-2))
	return k, math.Max(0, math.Min(index-float64(k), 1))
}

// Passes returns how many passes of a (1 2 1) filter blur by a standard deviation of width.
func Passes(width, step float64) int { return min(int(2*width*width/(step*step)+0.5), 2000) }
