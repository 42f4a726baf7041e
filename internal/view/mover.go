package view

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/team/mark"
	"pcdbcbs/planner/problem"
)

const moverColour = "#e0a458"

// mover is an obstacle that moves: its faces at time 0, and how far they have shifted at rising times from then on.
type mover struct {
	Faces  mark.Solid   `json:"faces"`
	Times  []float64    `json:"times"`
	Shifts []mark.Point `json:"shifts"`

	obstacle problem.Obstacle
}

// newMover cuts an obstacle to the room's heights, unless it rises or sinks.
func newMover(o problem.Obstacle, room r3.Box, inSpace bool) mover {
	const longestPlan = 1e4 // s
	m := mover{Times: []float64{0}, obstacle: o}
	for _, stop := range o.Motion.Path {
		if time := stop.Time - o.Motion.Elapsed; time > 0 && time < longestPlan {
			m.Times = append(m.Times, time)
		}
	}
	m.Times = append(m.Times, longestPlan)
	room = vec.Grow(room, r3.Vec{X: math.MaxFloat32, Y: math.MaxFloat32})
	for _, time := range m.Times {
		shift := r3.Sub(o.At(time).Center, o.At(0).Center)
		if !inSpace {
			shift.Z = 0
		}
		if m.Shifts = append(m.Shifts, mark.Point(shift)); shift.Z != 0 {
			room.Min.Z, room.Max.Z = -math.MaxFloat32, math.MaxFloat32
		}
	}
	m.Faces = append(mark.Solid{}, obstacleSolid(moverColour, o.At(0), room, inSpace)...)
	return m
}

// at returns the faces at a time.
func (m *mover) at(time float64) mark.Solid {
	k, _ := slices.BinarySearch(m.Times[1:len(m.Times)-1], time)
	shift := r3.Vec(between(m.Shifts[k], m.Shifts[k+1], (time-m.Times[k])/(m.Times[k+1]-m.Times[k])))
	faces := slices.Clone(m.Faces)
	for i := range faces {
		faces[i] = pose{at: shift, turn: r3.Rotation{Real: 1}}.place(faces[i])
	}
	return faces
}

// addMovers draws each that is over the floor at a time, with a caption if it has moved since it was last drawn.
func (e *exposure) addMovers(time, before float64, text string) {
	const noticeable = 0.05 // m
	for _, m := range e.Stage.Movers {
		at := m.obstacle.At(time).Center
		foot := mark.Point(at).AtHeight(e.Stage.Floor)
		moved := r3.Norm(r3.Sub(at, m.obstacle.At(before).Center)) > noticeable
		if (time == 0 || moved) && vec.Clamp(r3.Vec(foot), e.Stage.shown) == r3.Vec(foot) {
			faces := m.at(time)
			for i := range faces {
				faces[i] = faces[i].Faded(0.5)
			}
			e.Stage.Obstacles, e.captions = append(e.Stage.Obstacles, faces), append(e.captions, caption{foot, text})
		}
	}
}
