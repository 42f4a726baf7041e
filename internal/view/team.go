package view

import (
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/internal/team/mark"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// team is what a team looks like. Its bodies are in the order of a [Frame].
type team struct {
	Flies  bool      `json:"flies"`
	Bodies []body    `json:"bodies"`
	Links  [][2]int  `json:"links"` // the bodies that each cable or rod joins
	Link   mark.Mark `json:"link"`  // how those are drawn; its two points are offsets from the bodies

	RunColour  string `json:"runColour"`
	GoalColour string `json:"goalColour"`
}

type body struct {
	Name   string      `json:"name"`
	Colour string      `json:"colour"`
	Marks  []mark.Mark `json:"marks"` // in the body's frame
}

func anchorName(scene *files.Scene) string {
	return append(kind.Names(scene), "middle")[len(scene.Robots)]
}

func newTeam(scene *files.Scene) team {
	model := scene.Problem.Team
	_, anchor, link := kinds.Of(model).Marks(anchorColour)
	t := team{
		Flies: !model.Planar(), Bodies: []body{{anchorName(scene), anchorColour, anchor}}, Link: link,
		RunColour: runColour, GoalColour: goalColour,
	}
	for i, name := range scene.Robots {
		robot, _, _ := kinds.Of(model).Marks(robotColour(i))
		t.Bodies = append(t.Bodies, body{name, robotColour(i), robot})
	}
	for _, link := range model.Links() {
		from, to := 1+link.From, (1+link.To)%len(t.Bodies) // a payload is the anchor
		t.Links = append(t.Links, [2]int{min(from, to), max(from, to)})
	}
	return t
}

// robotReach is about how far a robot extends from its centre.
func robotReach(t problem.Team) float64 {
	shape := kinds.Of(t).Shape(0)
	return max(shape.Radius, shape.Length, shape.Width)
}
