package optimise

import (
	"context"

	"pcdbcbs/planner/internal/kernel"
	"pcdbcbs/planner/internal/team"
)

// riccati is the working memory of the recursion that solves each Newton step.
type riccati struct {
	blocks   []team.Block  // of a stage's Jacobian
	value    kernel.Matrix // the cost to go, as a quadratic form in (x, τ, 1)
	product  kernel.Matrix // value times the Jacobian
	hessian  kernel.Matrix // the stage's quadratic form in (z, 1); upper triangle
	weighted kernel.Matrix // the dense rows times their weights
	sum      []float64
}

func newRiccati(layout *team.Layout) riccati {
	nx, nz := len(layout.States), len(layout.Actions)+len(layout.States)+1
	r := riccati{
		value: kernel.NewMatrix(nx+2, nx+2), product: kernel.NewMatrix(nx+2, nz+1),
		hessian: kernel.NewMatrix(nz+1, nz+1), sum: make([]float64, nz+1),
	}
	for _, b := range layout.Blocks {
		if b.Col+b.Cols == nz { // Every row depends on τ, and has its defect in the next column.
			b.Cols++
		}
		if b.Col+b.Cols > nz && b.Row+b.Rows == nx { // The rows below carry τ and 1 along.
			b.Rows += 2
		}
		r.blocks = append(r.blocks, b)
	}
	return r
}

// newton sets each stage's target to the minimum of the quadratic model, with all defects closed.
// It reports false if the model is not positive definite or the context ends.
func (o *Optimiser) newton(ctx context.Context) bool {
	r, nu, size := &o.riccati, o.nu, o.nx+2
	for k := len(o.stages) - 1; k >= 0; k-- {
		s := o.stages[k]
		r.hessian.Zero()
		if k < len(o.stages)-1 {
			r.propagate(s.jacobian)
		} else if !o.phase.fixed {
			r.hessian.Row(nu + o.nx)[nu+o.nx+1] = 1 // The cost is τ.
		}
		o.addStageCost(s)
		if !kernel.Eliminate(r.hessian, nu) || ctx.Err() != nil {
			return false
		}
		s.policy.CopyFrom(r.hessian.View(0, 0, nu, nu+size))
		kernel.Mirror(r.value, r.hessian.View(nu, nu, size, size))
	}

	state := o.stages[0].target[nu:]
	clear(state)
	state[o.nx+1] = 1
	if time := r.value.Row(o.nx); !o.phase.fixed {
		state[o.nx] = -time[o.nx+1] / time[o.nx]
	}
	for k, s := range o.running() {
		action, next := s.target[:nu], o.stages[k+1].target
		clear(action)
		kernel.MulVecAdd(action, s.policy.View(0, nu, nu, size), s.target[nu:])
		kernel.SolveUpper(s.policy.View(0, 0, nu, nu), action)
		kernel.ScaleTo(action, -1, action)
		clear(next)
		kernel.MulVecAdd(next[nu:], s.jacobian, s.target)
	}
	return true
}

// propagate adds Fᵀ P F to the Hessian, where F is the Jacobian and P the value, block by block.
func (r *riccati) propagate(jacobian kernel.Matrix) {
	rows, cols := r.product.Rows, r.product.Cols
	r.product.Zero()
	for _, b := range r.blocks {
		block := jacobian.View(b.Row, b.Col, b.Rows, b.Cols)
		kernel.MulAdd(r.product.View(0, b.Col, rows, b.Cols), r.value.View(0, b.Row, rows, b.Rows), block)
	}
	for _, b := range r.blocks {
		block, right := jacobian.View(b.Row, b.Col, b.Rows, b.Cols), cols-b.Col
		kernel.MulTAddUpper(r.hessian.View(b.Col, b.Col, b.Cols, right), block, r.product.View(b.Row, b.Col, b.Rows, right))
	}
}

// addStageCost adds the damping and the rows' barrier to the Hessian.
func (o *Optimiser) addStageCost(s *stage) {
	r, rows := &o.riccati, &s.rows
	h, stride, one := r.hessian.Data, r.hessian.Stride, r.hessian.Cols-1
	stiffness := o.stiffness / float64(len(o.stages))
	for i, weight := range o.damping {
		h[i*stride+i] += stiffness * weight
	}
	r.weighted = withRows(r.weighted, rows.dense.Rows, one+1)
	for i := range rows.list {
		row := &rows.list[i]
		force := row.now.multiplier + row.pull
		if row.dense >= 0 {
			weighted := r.weighted.Row(int(row.dense))
			kernel.ScaleTo(weighted, row.weight, rows.dense.Row(int(row.dense)))
			weighted[one] = force
			continue
		}
		indices, values := rows.direct.Index[row.from:row.to], rows.direct.Value[row.from:row.to]
		for a, index := range indices {
			line, weighted := h[index*stride:], row.weight*values[a]
			line[one] += force * values[a]
			for b, other := range indices {
				line[other] += weighted * values[b]
			}
		}
	}
	kernel.MulTAddUpper(r.hessian, rows.dense, r.weighted)
}

// findCostates computes the defects' multipliers that belong to the latest Newton step.
func (o *Optimiser) findCostates(dualFraction float64) {
	sum, stiffness := o.riccati.sum, o.stiffness/float64(len(o.stages))
	for k := len(o.stages) - 1; k > 0; k-- {
		s := o.stages[k]
		clear(sum)
		for i, weight := range o.damping {
			sum[i] = stiffness * weight * s.target[i]
		}
		for i := range s.rows.list {
			row := &s.rows.list[i]
			s.rows.spread(sum, row, row.now.multiplier+(1-dualFraction)*row.change.multiplier)
		}
		if k < len(o.stages)-1 {
			kernel.MulTVecAdd(sum, s.jacobian.View(0, 0, o.nx, o.nu+o.nx), s.costate)
			// The action's part is zero but for rounding. Feeding that back through the policy keeps
			// unstable dynamics, such as a pushed chain's, from amplifying it stage by stage.
			kernel.SolveUpperT(s.policy.View(0, 0, o.nu, o.nu), sum)
			kernel.ScaleTo(sum, -1, sum[:o.nu])
			kernel.MulTVecAdd(sum[o.nu:], s.policy.View(0, o.nu, o.nu, o.nx), sum[:o.nu])
		}
		copy(o.stages[k-1].costate, sum[o.nu:])
	}
}
