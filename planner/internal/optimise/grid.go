package optimise

import (
	"math"
	"slices"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/kernel"
	"pcdbcbs/planner/internal/team"
)

// stage is one action, held for a few Euler steps from one state.
//
// Vectors in z have one more entry than (u, x, τ). It is always 1 in a step, which folds defects and
// gradients into the matrices of the Riccati recursion.
type stage struct {
	z, u, x  []float64 // u and x are parts of z
	steps    int
	baseStep float64 // seconds, when τ = 0
	began    float64 // seconds since the start

	path   [][]float64  // x, and the state after each step
	points [][]geom.Vec // of path, and of the states halfway between
	values [][]float64  // of the limited quantities along path
	defect []float64    // the end of path less the next stage's x

	jacobian kernel.Matrix // of the next (x, τ, 1) with respect to (z, 1)
	policy   kernel.Matrix // the rows that eliminate u
	rows     rowSet

	origin  []float64 // z at the linearisation
	step    []float64 // from origin: the quadratic program's solution so far
	target  []float64 // from origin: the latest Newton step's end
	costate []float64 // the multiplier of the defect
}

func (s *stage) stepSize() float64 { return s.baseStep * math.Exp(s.z[len(s.z)-1]) }

// instant is where the team's points are at a time.
type instant struct {
	points []geom.Vec
	time   float64
}

func (s *stage) at(halfStep int) instant {
	return instant{s.points[halfStep], s.began + float64(halfStep)*s.stepSize()/2}
}

func (o *Optimiser) newStage() *stage {
	nz := o.nu + o.nx + 1
	vectors := team.Grid[float64](6, nz+1)
	s := &stage{
		z: vectors[0][:nz], origin: vectors[1][:nz], step: vectors[2], target: vectors[3],
		defect: vectors[4][:o.nx], costate: vectors[5][:o.nx],
		jacobian: kernel.NewMatrix(o.nx+2, nz+1), policy: kernel.NewMatrix(o.nu, nz+1),
	}
	s.u, s.x = s.z[:o.nu], s.z[o.nu:nz-1]
	s.jacobian.Row(o.nx)[nz-1], s.jacobian.Row(o.nx + 1)[nz] = 1, 1
	return s
}

// resize gives a stage room for a number of steps.
func (o *Optimiser) resize(s *stage, steps int, baseStep float64) {
	if steps+1 > cap(s.path) {
		s.path = team.Grid[float64](steps+2, o.nx)
		s.path[0] = s.x
		s.points = team.Grid[geom.Vec](2*steps+3, o.layout.Points)
		s.values = team.Grid[float64](steps+2, len(o.limits))
	}
	s.steps, s.baseStep = steps, baseStep
	s.path, s.points, s.values = s.path[:steps+1], s.points[:2*steps+1], s.values[:steps+1]
}

// setStages makes count stages and a final one. Multipliers survive if the count is unchanged.
func (o *Optimiser) setStages(count int) {
	if len(o.stages) == count+1 {
		return
	}
	o.stages = slices.Grow(o.stages[:cap(o.stages)], max(0, count+1-cap(o.stages)))[:count+1]
	for k, s := range o.stages {
		if s == nil {
			o.stages[k] = o.newStage()
		}
	}
	o.forget()
}

func (o *Optimiser) forget() {
	for _, s := range o.stages {
		s.rows.forget()
	}
}

// stagesFor returns how many of the phase's stages fill a duration.
func (o *Optimiser) stagesFor(duration float64) int {
	const minStages, maxStages, memory = 10, 600, 128 << 20
	stage, bytes := max(o.phase.stage*o.layout.Stage, o.layout.Dt), 12*(o.nu+o.nx)*(o.nu+o.nx)
	return max(minStages, min(int(duration/stage+0.5), maxStages, memory/bytes))
}

// freeGrid spreads source over equal stages, as many as suit the duration that it should come to.
func (o *Optimiser) freeGrid(source team.Trajectory, expected float64) {
	const maxSteps = 4 // in a stage
	count := o.stagesFor(expected)
	steps := max(1, min(int(expected/float64(count)/o.layout.Dt+0.5), maxSteps))
	o.setStages(count)
	o.forget()
	for _, s := range o.stages {
		o.resize(s, steps, source.Duration()/float64(count*steps))
	}
	o.sample(source, count*steps)
}

// fixedGrid spreads source over exactly so many of the model's steps.
func (o *Optimiser) fixedGrid(source team.Trajectory, steps int) {
	count := min(len(o.running()), steps)
	o.setStages(count)
	for k, s := range o.stages {
		o.resize(s, (2*(k+1)*steps+count)/(2*count)-(2*k*steps+count)/(2*count), o.layout.Dt)
	}
	o.sample(source, steps)
}

// sample sets each stage's state from source, and its action to the mean over the same span.
func (o *Optimiser) sample(source team.Trajectory, steps int) {
	perStep, done := float64(len(source.Actions))/float64(steps), 0
	for _, s := range o.stages {
		from, to := float64(done)*perStep, float64(done+s.steps)*perStep
		done += s.steps
		clear(s.z)
		k, t := team.Interval(from, len(source.States))
		kernel.Axpy(s.x, 1-t, source.States[k])
		kernel.Axpy(s.x, t, source.States[k+1])
		for ; k < len(source.Actions) && float64(k) < to; k++ {
			overlap := min(to, float64(k+1)) - max(from, float64(k))
			kernel.Axpy(s.u, overlap/(to-from), source.Actions[k])
		}
	}
	o.shoot()
	o.assignVisits()
}

// shoot follows each stage's action from its state.
func (o *Optimiser) shoot() {
	for k, s := range o.running() {
		o.team.Advance(s.path, s.u, s.stepSize())
		o.stages[k+1].began = s.began + float64(s.steps)*s.stepSize()
		for i, next := range o.stages[k+1].x {
			s.defect[i] = s.path[s.steps][i] - next
		}
	}
}

// Trajectory returns a copy of every step of the current trajectory, with actions moved inside their
// limits. Unless it has just been settled, it may break any rule.
func (o *Optimiser) Trajectory() team.Trajectory {
	steps := 0
	for _, s := range o.running() {
		steps += s.steps
	}
	t := team.Trajectory{
		Step:   o.stages[0].stepSize(),
		States: team.Grid[float64](steps+1, o.nx), Actions: team.Grid[float64](steps, o.nu),
	}
	k := 0
	for _, s := range o.running() {
		for _, x := range s.path[:s.steps] {
			copy(t.States[k], x)
			for i, v := range o.layout.Actions {
				t.Actions[k][i] = max(v.Low, min(s.u[i], v.High))
			}
			k++
		}
	}
	copy(t.States[k], o.stages[len(o.stages)-1].x)
	return t
}
