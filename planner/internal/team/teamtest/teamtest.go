// Package teamtest gives tests the teams and worlds of built-in scenes.
package teamtest

import (
	"testing"

	"pcdbcbs/planner/files"
	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/team/kinds"
	"pcdbcbs/planner/problem"
)

// Pairs names a scene with two robots for each kind of team.
var Pairs = []string{"window_2robots", "window_2robots_unicycle"}

// Scene is a problem as the search and the optimiser see it.
type Scene struct {
	Problem     *problem.Problem
	Team        team.Team
	World       *geom.World
	Start, Goal []float64 // minimal states
}

// Load returns a built-in scene after some changes to its problem.
func Load(t testing.TB, name string, changes ...func(*problem.Problem)) Scene {
	t.Helper()
	p, err := files.LoadProblem(name, "")
	if err != nil {
		t.Fatal(err)
	}
	for _, change := range changes {
		change(p)
	}
	s := Scene{Problem: p, Team: kinds.Of(p.Team).Team(nil)}
	s.World = geom.NewWorld(geom.Bounds{Min: geom.Vec(p.Workspace.Min), Max: geom.Vec(p.Workspace.Max)}, p.Obstacles, p.Team.Planar())
	s.Start, s.Goal = s.Team.Encode(p.Start), s.Team.Encode(p.Goal)
	return s
}
