package team

import (
	"math"

	"pcdbcbs/planner/internal/geom"
)

// Stride returns the furthest that any joint moves between two samples.
func Stride(from, to []geom.Vec) float64 {
	furthest := 0.0
	for i := range from {
		furthest = max(furthest, from[i].Sub(to[i]).Norm2())
	}
	return math.Sqrt(furthest)
}

// Pace is how briskly a sketch moves.
type Pace struct {
	Speed        float64 // of the fastest joint
	Acceleration float64 // along the way and in curves; +Inf for none
	Step         float64 // about this many seconds lie between two samples
}

// Time returns a motion through a sequence of joints, from rest to rest, with level robots.
func (p Pace) Time(joints [][]geom.Vec, robots int) Motion {
	return Resample(joints, p.schedule(joints), p.Step, robots)
}

// Resample returns a motion with about the given step that passes joints at rising times.
func Resample(joints [][]geom.Vec, times []float64, step float64, robots int) Motion {
	const minSamples, maxSamples = 8, 4000
	total := times[len(times)-1]
	samples := max(minSamples, min(int(total/step), maxSamples))
	m := Motion{
		Step:   max(total/float64(samples), step/2),
		Joints: Grid[geom.Vec](samples+1, len(joints[0])), Attitudes: Grid[geom.Quat](samples+1, robots),
	}
	k := 0
	for i, sample := range m.Joints {
		time := total * float64(i) / float64(samples)
		for k < len(joints)-2 && times[k+1] < time {
			k++
		}
		for j := range sample {
			sample[j] = joints[k][j].Lerp(joints[k+1][j], min(1, (time-times[k])/(times[k+1]-times[k])))
		}
		for robot := range robots {
			m.Attitudes[i][robot] = geom.Level()
		}
	}
	return m
}

// schedule returns when the team reaches each sample if it slows for curves and brakes in time.
func (p Pace) schedule(joints [][]geom.Vec) []float64 {
	last := len(joints) - 1
	strides, speeds, times := make([]float64, last), make([]float64, last+1), make([]float64, last+1)
	for k := range strides {
		strides[k] = Stride(joints[k], joints[k+1]) + 1e-9
	}
	for k := 1; k < last; k++ {
		var bend geom.Vec // the mean change of direction
		for j, at := range joints[k] {
			bend = bend.Plus(1/strides[k], joints[k+1][j].Sub(at)).Plus(-1/strides[k-1], at.Sub(joints[k-1][j]))
		}
		bend.Z *= 2 // Climbing has less reserve than swerving.
		radius := (strides[k-1] + strides[k]) / 2 / (bend.Norm()/float64(len(joints[k])) + 1e-9)
		speeds[k] = min(p.Speed, math.Sqrt(p.Acceleration*min(2*radius, 2*strides[k-1]+speeds[k-1]*speeds[k-1]/p.Acceleration)))
	}
	for k := last - 1; k > 0; k-- {
		speeds[k] = min(speeds[k], math.Sqrt(speeds[k+1]*speeds[k+1]+2*p.Acceleration*strides[k]))
	}
	for k, stride := range strides {
		mean := max((speeds[k]+speeds[k+1])/2, min(p.Speed, math.Sqrt(p.Acceleration*stride/2)))
		times[k+1] = times[k] + stride/mean
	}
	return times
}
