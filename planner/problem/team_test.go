package problem

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func wantVec(t *testing.T, what string, got, want r3.Vec) {
	t.Helper()
	if !(r3.Norm(r3.Sub(got, want)) < 1e-12) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func nose(pose Pose) r3.Vec { return r3.Rotation(pose.Orientation).Rotate(r3.Vec{X: 1}) }

func flyingPair() (*Multirotors, []float64) {
	return &Multirotors{Robots: []Multirotor{{CableLength: 0.5}, {CableLength: 1}}}, []float64{
		1, 2, 3, 0.1, 0.2, 0.3,
		0.6, 0, -0.8, 0, 1, 0, 0, 0, -1, 2, 0, 0,
		0, 0, 0, 1, 3, 4, 5, 0, 0.6, 0, 0.8, 6, 7, 8,
	}
}

func bentChain() (*Unicycles, []float64) {
	return &Unicycles{RodLengths: []float64{1, 3}}, []float64{1, 2, 0, math.Pi / 2, math.Pi, 0, math.Pi / 2}
}

func TestMultirotorLayout(t *testing.T) {
	team, state := flyingPair()
	if team.StateSize() != len(state) || team.ActionSize() != 8 {
		t.Errorf("the sizes are %d and %d", team.StateSize(), team.ActionSize())
	}
	poses := team.Poses(state)
	wantVec(t, "the anchor", team.Anchor(state), r3.Vec{X: 1, Y: 2, Z: 3})
	wantVec(t, "robot 1", poses[0].Position, r3.Vec{X: 0.7, Y: 2, Z: 3.4})
	wantVec(t, "robot 2", poses[1].Position, r3.Vec{X: 1, Y: 2, Z: 4})
	wantVec(t, "robot 2's nose", nose(poses[1]), r3.Vec{X: 0.28, Z: -0.96})
}

func TestUnicycleLayout(t *testing.T) {
	team, state := bentChain()
	if team.StateSize() != len(state) || team.ActionSize() != 6 {
		t.Errorf("the sizes are %d and %d", team.StateSize(), team.ActionSize())
	}
	poses := team.Poses(state)
	wantVec(t, "the anchor", team.Anchor(state), r3.Vec{X: 2, Y: 3})
	wantVec(t, "robot 3", poses[2].Position, r3.Vec{X: 2, Y: 5})
	wantVec(t, "robot 2's nose", nose(poses[1]), r3.Vec{Y: 1})
}

func TestPlaceMovesTheTeamRigidly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	check := func(team Team, state []float64) {
		original := slices.Clone(state)
		for range 50 {
			to, yaw := r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: team.Anchor(state).Z}, 4*random.NormFloat64()
			placed, turn := team.Place(state, to, yaw), aboutVertical(yaw)
			wantVec(t, "the anchor", team.Anchor(placed), to)
			for i, before := range team.Poses(state) {
				after := team.Poses(placed)[i]
				wantVec(t, "a robot", after.Position, r3.Add(to, turn.Rotate(r3.Sub(before.Position, team.Anchor(state)))))
				wantVec(t, "a robot's nose", nose(after), turn.Rotate(nose(before)))
			}
		}
		if !slices.Equal(state, original) {
			t.Error("Place changed its argument")
		}
	}
	check(flyingPair())
	check(bentChain())
}

func TestPlaceTurnsWorldRatesButNotBodyRates(t *testing.T) {
	team, state := flyingPair()
	placed := team.Place(state, r3.Vec{}, math.Pi/2)
	wantVec(t, "the payload's velocity", vecAt(placed, 3), r3.Vec{X: -0.2, Y: 0.1, Z: 0.3})
	wantVec(t, "cable 2's rate", vecAt(placed, team.cableAt(1)+3), r3.Vec{Y: 2})
	wantVec(t, "robot 2's body rate", vecAt(placed, team.bodyAt(1)+4), r3.Vec{X: 6, Y: 7, Z: 8})
}
