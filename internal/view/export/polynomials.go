package export

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

const (
	goodFit  = 0.001 // m; the fewest pieces that reach it are used
	worstFit = 0.02  // m; more eats too much of a plan's clearance
)

// polynomials writes each robot's path as Crazyswarm2's Trajectory.loadcsv reads it.
func polynomials(scene *files.Scene, plan *problem.Plan) ([]File, error) {
	team, flying := kinds.Of(scene.Problem.Team).(kind.Flying)
	if !flying {
		return nil, errors.New("the format crazyswarm is for multirotors, and this team is on wheels")
	}
	header := "duration"
	for _, axis := range []string{"x", "y", "z", "yaw"} {
		for power := range len(firmware.Piece{}.Yaw) {
			header += fmt.Sprintf(",%s^%d", axis, power)
		}
	}
	start := team.Hover(plan.States[0])
	var written []File
	for i, name := range scene.Robots {
		p := path{dt: plan.Dt}
		for _, state := range plan.States {
			p.points = append(p.points, scene.Problem.Team.Poses(state)[i].Position)
		}
		pieces, miss := p.fit()
		if miss > worstFit {
			return nil, fmt.Errorf("the %d pieces that a robot holds miss %s's path by %.3f m; export a shorter plan, or let the executor stream this one",
				firmware.MemoryPieces, name, miss)
		}
		text := []byte(header + "\n")
		for _, piece := range pieces {
			piece.Yaw[0] = start.Robots[i].Yaw
			text = appendRow(text, columns(&piece))
		}
		written = append(written, File{name + ".csv", fmt.Sprintf("%d pieces, fit error %.2f mm", len(pieces), 1000*miss), text})
	}
	return written, nil
}

func columns(piece *firmware.Piece) []float64 {
	values, interleaved := []float64{piece.Duration}, vec.Flatten(piece.Position[:]...)
	for axis := range 3 {
		for power := range piece.Position {
			values = append(values, interleaved[3*power+axis])
		}
	}
	return append(values, piece.Yaw[:]...)
}

// path is positions every dt seconds.
type path struct {
	points []r3.Vec
	dt     float64
}

// fit returns pieces of about equal length, and their largest distance from a point.
func (p path) fit() (pieces []firmware.Piece, miss float64) {
	const fewest = 2 // Trajectory.loadcsv fails on a file of one row
	for len(p.points) <= fewest {
		p.points = append(p.points, p.points[len(p.points)-1])
	}
	steps := len(p.points) - 1
	for count := fewest; count <= min(firmware.MemoryPieces, steps); count++ {
		pieces, miss = pieces[:0], 0
		for i := range count {
			from, to := i*steps/count, (i+1)*steps/count
			piece := p.piece(from, to)
			for k := from; k <= to; k++ {
				miss = max(miss, r3.Norm(r3.Sub(piece.At(float64(k-from)*p.dt).Position, p.points[k])))
			}
			pieces = append(pieces, piece)
		}
		if miss <= goodFit {
			break
		}
	}
	return pieces, miss
}

// motion is by central differences, and at rest at both ends of the path.
func (p path) motion(k int) control.Motion {
	if k == 0 || k == len(p.points)-1 {
		return control.Motion{Position: p.points[k]}
	}
	before, after := r3.Sub(p.points[k], p.points[k-1]), r3.Sub(p.points[k+1], p.points[k])
	return control.Motion{
		Position: p.points[k], Velocity: r3.Scale(0.5/p.dt, r3.Add(after, before)), Acceleration: r3.Scale(1/(p.dt*p.dt), r3.Sub(after, before)),
	}
}

// piece meets the path's position, velocity and acceleration at both ends, so that pieces join
// smoothly. Its two further coefficients are the least squares fit of the points between.
func (p path) piece(from, to int) firmware.Piece {
	duration := float64(to-from) * p.dt
	unit := firmware.Piece{Duration: 1} // in time over duration
	add := func(shape [8]float64, weight r3.Vec) {
		for power, c := range shape {
			unit.Position[power] = r3.Add(unit.Position[power], r3.Scale(c, weight))
		}
	}
	a, b := p.motion(from), p.motion(to)
	add([8]float64{1, 0, 0, -10, 15, -6}, a.Position) // the quintic Hermite basis
	add([8]float64{0, 1, 0, -6, 8, -3}, r3.Scale(duration, a.Velocity))
	add([8]float64{0, 0, 0.5, -1.5, 1.5, -0.5}, r3.Scale(duration*duration, a.Acceleration))
	add([8]float64{0, 0, 0, 10, -15, 6}, b.Position)
	add([8]float64{0, 0, 0, -4, 7, -3}, r3.Scale(duration, b.Velocity))
	add([8]float64{0, 0, 0, 0.5, -1, 0.5}, r3.Scale(duration*duration, b.Acceleration))

	// u³(1 − u)³ and that times (2u − 1) leave the ends alone, and are orthogonal over even steps.
	for _, bump := range [][8]float64{{0, 0, 0, 1, -3, 3, -1}, {0, 0, 0, -1, 5, -9, 7, -2}} {
		var along r3.Vec
		var size float64
		for k := from + 1; k < to; k++ {
			u := float64(k-from) / float64(to-from)
			height := (&firmware.Piece{Yaw: bump}).At(u).Yaw
			along, size = r3.Add(along, r3.Scale(height, r3.Sub(p.points[k], unit.At(u).Position))), size+height*height
		}
		if size > 1e-12 {
			add(bump, r3.Scale(1/size, along))
		}
	}

	piece := firmware.Piece{Duration: duration}
	for power, c := range unit.Position {
		c = r3.Scale(math.Pow(duration, -float64(power)), c)
		piece.Position[power] = r3.Vec{X: float64(float32(c.X)), Y: float64(float32(c.Y)), Z: float64(float32(c.Z))} // as stored on board
	}
	return piece
}
