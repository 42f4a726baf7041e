package optimise

import (
	"pcdbcbs/planner/internal/kernel"
	"pcdbcbs/planner/internal/team"
)

// row is one inequality g ≤ 0, made elastic: g + slack - excess = 0, where excess has a price.
type row struct {
	key       rowKey
	g         float64
	expected  float64 // the g that the last linearisation promised; 0 for a new row
	tolerance float64 // g may reach this in a finished trajectory, thanks to margins

	// The gradient is entries [from, through) of rowSet.direct and, for a row that also depends on
	// where the stage ends, a row of rowSet.dense instead.
	from, to       int32
	endFrom, endTo int32 // in rowSet.atEnd
	dense          int32 // -1 for none

	now, origin, change interior
	weight, pull        float64 // the Newton step has change.multiplier = weight slope + pull
	slope               float64 // the gradient times the stage's target
	moved               float64 // the gradient times the stage's step
}

// interior is a row's share of the interior point.
type interior struct{ slack, excess, multiplier float64 }

// rowKey identifies a row from one linearisation to the next. A stage adds rows in rising order.
type rowKey uint64

// The kinds of row.
const (
	limitRow rowKey = iota << 56
	obstacleRow
	moverRow
	pairRow
	wishRow
	viaRow
	goalRow
)

// rowSet is the inequalities of one stage.
type rowSet struct {
	list     []row
	previous []row // the last linearisation's rows that have not been matched or passed yet

	direct team.Gradient // with respect to z
	atEnd  team.Gradient // with respect to the state at the stage's end, indexed as in z
	dense  kernel.Matrix
}

func (r *rowSet) forget() { r.list = r.list[:0] }

// reopen starts a new linearisation. Until that is done, spare holds the last one's rows.
func (r *rowSet) reopen(spare *[]row) {
	*spare = append((*spare)[:0], r.list...)
	r.previous, r.list = *spare, r.list[:0]
	r.direct.Reset()
	r.atEnd.Reset()
}

// had reports whether the last linearisation had this row.
func (r *rowSet) had(key rowKey) bool {
	for len(r.previous) > 0 && r.previous[0].key < key {
		r.previous = r.previous[1:]
	}
	return len(r.previous) > 0 && r.previous[0].key == key
}

// include adds scale times a gradient, taken a fraction of the way through the stage, to the row
// that is being built. The state there is taken to change linearly between the stage's ends.
func (r *rowSet) include(g *team.Gradient, scale, fraction float64, actions int) {
	for i, index := range g.Index {
		value := scale * g.Value[i]
		if index < actions {
			r.direct.Put(index, value)
			continue
		}
		if fraction < 1 {
			r.direct.Put(index, (1-fraction)*value)
		}
		if fraction > 0 {
			r.atEnd.Put(index, fraction*value)
		}
	}
}

// close finishes the row whose gradient has just been added. A new row has a zero multiplier.
func (r *rowSet) close(key rowKey, g, tolerance float64) *row {
	added := row{
		key: key, g: g, tolerance: tolerance, dense: -1,
		to: int32(len(r.direct.Index)), endTo: int32(len(r.atEnd.Index)),
	}
	if n := len(r.list); n > 0 {
		added.from, added.endFrom = r.list[n-1].to, r.list[n-1].endTo
	}
	if r.had(key) {
		added.now, added.expected = r.previous[0].now, r.previous[0].g
	}
	r.list = append(r.list, added)
	return &r.list[len(r.list)-1]
}

// densify gives a dense gradient to the rows with many entries, and to those that depend on the
// stage's end. It chains the latter, which come first, through the Jacobian.
func (o *Optimiser) densify(s *stage) {
	const sparseLimit = 16 // beyond this many entries the kernels are quicker
	r, count := &s.rows, int32(0)
	number := func(wanted func(*row) bool) int {
		for i := range r.list {
			if row := &r.list[i]; row.dense < 0 && wanted(row) {
				row.dense = count
				count++
			}
		}
		return int(count)
	}
	chained := number(func(row *row) bool { return row.endTo > row.endFrom })
	r.dense = withRows(r.dense, number(func(row *row) bool { return row.to-row.from > sparseLimit }), s.jacobian.Cols)
	if count == 0 {
		return
	}
	ends := withRows(o.scratch.ends, chained, o.nx)
	o.scratch.ends = ends
	r.dense.Zero()
	ends.Zero()
	for i := range r.list {
		row := &r.list[i]
		if row.dense < 0 {
			continue
		}
		for e := row.endFrom; e < row.endTo; e++ {
			ends.Data[int(row.dense)*ends.Stride+r.atEnd.Index[e]-o.nu] += r.atEnd.Value[e]
		}
		dense := r.dense.Row(int(row.dense))
		for e := row.from; e < row.to; e++ {
			dense[r.direct.Index[e]] += r.direct.Value[e]
		}
	}
	// The blocks leave out the defect: the values were measured on the stage's own path, before it.
	for _, b := range o.layout.Blocks {
		kernel.MulAdd(r.dense.View(0, b.Col, chained, b.Cols), ends.View(0, b.Row, chained, b.Rows), s.jacobian.View(b.Row, b.Col, b.Rows, b.Cols))
	}
}

// withRows returns a matrix of this size, in the storage of m if that is large enough.
func withRows(m kernel.Matrix, rows, cols int) kernel.Matrix {
	if m.Cols != cols || rows*m.Stride > len(m.Data) {
		m = kernel.NewMatrix(rows+rows/8+2, cols)
	}
	m.Rows = rows
	return m
}

// slope returns a row's gradient times step.
func (r *rowSet) slope(row *row, step []float64) float64 {
	if row.dense >= 0 {
		return kernel.Dot(r.dense.Row(int(row.dense)), step)
	}
	sum := 0.0
	for e := row.from; e < row.to; e++ {
		sum += r.direct.Value[e] * step[r.direct.Index[e]]
	}
	return sum
}

// spread adds a multiple of a row's gradient to sum.
func (r *rowSet) spread(sum []float64, row *row, multiple float64) {
	if row.dense >= 0 {
		kernel.Axpy(sum, multiple, r.dense.Row(int(row.dense)))
		return
	}
	for e := row.from; e < row.to; e++ {
		sum[r.direct.Index[e]] += multiple * r.direct.Value[e]
	}
}
