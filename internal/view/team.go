package view

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// team is what a team looks like. Its bodies are in the order of a [Frame].
type team struct {
	Flies  bool     `json:"flies"`
	Bodies []body   `json:"bodies"`
	Links  [][2]int `json:"links"` // the bodies that each cable or rod joins
	Link   mark     `json:"link"`  // how those are drawn; its two points are offsets from the bodies

	RunColour  string `json:"runColour"`
	GoalColour string `json:"goalColour"`
}

type body struct {
	Name   string `json:"name"`
	Colour string `json:"colour"`
	Marks  []mark `json:"marks"` // in the body's frame
}

func anchorName(scene *files.Scene) string {
	if flies(scene.Problem.Team) {
		return scene.Payload
	}
	return "middle"
}

func newTeam(scene *files.Scene) team {
	t := team{
		Flies: flies(scene.Problem.Team), Bodies: []body{{anchorName(scene), anchorColour, []mark{}}},
		RunColour: runColour, GoalColour: goalColour,
	}
	switch model := scene.Problem.Team.(type) {
	case *problem.Multirotors:
		t.Bodies[0].Marks = []mark{stroke(anchorColour, 3*problem.LinkRadius, 6, point{})}
		t.Link = stroke(linkColour, problem.LinkRadius/2, 1, point{}, point{})
		for i, name := range scene.Robots {
			t.Bodies = append(t.Bodies, body{name, robotColour(i), multirotor(model, robotColour(i))})
			t.Links = append(t.Links, [2]int{0, 1 + i})
		}
	case *problem.Unicycles:
		height := 0.6 * min(model.Length, model.Width)
		pivot := point{Z: height + problem.LinkRadius}
		t.Link = stroke(linkColour, 1.5*problem.LinkRadius, 1.5, pivot, pivot)
		for i, name := range scene.Robots {
			t.Bodies = append(t.Bodies, body{name, robotColour(i), unicycle(model, height, robotColour(i))})
			if i > 0 {
				t.Links = append(t.Links, [2]int{i, 1 + i})
			}
		}
	}
	return t
}

// multirotor is drawn to scale, inside the sphere that the planner keeps clear.
func multirotor(model *problem.Multirotors, colour string) []mark {
	arm := model.ArmLength
	marks := []mark{stroke(colour, 2*model.Radius, 0, point{}).faded(0.1), stroke(shade(colour, 0.6), 0.55*arm, 2, point{})}
	for motor := range 4 {
		hub := r3.Scale(arm, direction(math.Pi/4+math.Pi/2*float64(motor), 0))
		rotor := mark{Points: circle(r3.Add(hub, r3.Vec{Z: 0.2 * arm}), 0.6*arm, 16), Fill: colour, Stroke: colour, Pixels: 1, Opacity: 0.8}
		marks = append(marks, stroke(shade(colour, 0.6), 0.2*arm, 1, point{}, point(hub)), rotor)
	}
	return marks
}

// unicycle is the box that the planner keeps clear, with a nose that shows its heading.
func unicycle(model *problem.Unicycles, height float64, colour string) []mark {
	x, y := model.Length/2, model.Width/2
	nose := mark{
		Points: []point{{X: x, Y: -0.7 * y, Z: height}, {X: x + y, Z: height}, {X: x, Y: 0.7 * y, Z: height}},
		Fill:   colour, Opacity: 0.55,
	}
	return append(prism(colour, rectangle(r3.Vec{}, r3.Vec{X: model.Length, Y: model.Width}, 0), 0, height, false), nose)
}

// robotReach is about how far a robot extends from its centre.
func robotReach(t problem.Team) float64 {
	if flying, ok := t.(*problem.Multirotors); ok {
		return flying.Radius
	}
	wheeled := t.(*problem.Unicycles)
	return max(wheeled.Length, wheeled.Width)
}
