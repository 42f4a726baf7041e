package baseline

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/bench/generate"
	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/team/multirotor"
	"pcdbcbs/planner/internal/team/unicycle"
	"pcdbcbs/planner/problem"
)

var ample = Budget{Least: 100, Most: 200_000}

func request(ctx context.Context, p *problem.Problem, seed uint64) (team.Team, team.SketchRequest) {
	var t team.Team
	chain, planar := p.Team.(*problem.Unicycles)
	if planar {
		t = unicycle.New(chain)
	} else {
		t = multirotor.New(p.Team.(*problem.Multirotors), nil)
	}
	workspace := geom.Bounds{Min: geom.Vec(p.Workspace.Min), Max: geom.Vec(p.Workspace.Max)}
	r := team.SketchRequest{
		Context: ctx, World: geom.NewWorld(workspace, p.Obstacles, planar),
		Start: t.Encode(p.Start), Goal: t.Encode(p.Goal), Rand: rand.New(rand.NewPCG(seed, 0)),
	}
	for _, via := range p.Via {
		r.Via = append(r.Via, geom.Vec(via.Position))
	}
	return t, r
}

func TestMotionsLeadFromStartToGoalPastTheObstacles(t *testing.T) {
	problems := []*problem.Problem{generate.Vast(generate.Named("pillars_multirotors_2"))}
	for _, family := range []string{"pillars", "clutter", "dead-end", "corridor", "unequal", "via", "short"} {
		problems = append(problems, generate.Named(family+"_multirotors_3"), generate.Named(family+"_unicycles_3"))
	}
	for _, p := range problems {
		t.Run(p.Name, func(t *testing.T) {
			tm, r := request(t.Context(), p, 1)
			m, found := Find(tm, r, ample)
			if !found {
				t.Fatal("found no motion")
			}
			first, last := m.Joints[0], m.Joints[len(m.Joints)-1]
			if off := max(team.Stride(first, team.Joints(tm, r.Start)), team.Stride(last, team.Joints(tm, r.Goal))); off > 1e-6 {
				t.Errorf("an end is %g m off", off)
			}
			wantFree(t, tm, r.World, m)
			wantVias(t, tm, r.Via, m)
		})
	}
}

// wantFree requires that no link is stretched, or meets an obstacle on its way from one sample to the next.
func wantFree(t *testing.T, tm team.Team, world *geom.World, m team.Motion) {
	t.Helper()
	const slack = 0.02 // m; samples are blends of poses
	for k, joints := range m.Joints[1:] {
		for i, link := range tm.Links() {
			from, to := joints[link.From], joints[link.To]
			swept := geom.Hull{Points: []geom.Vec{from, to, m.Joints[k][link.From], m.Joints[k][link.To]}}
			switch {
			case math.Abs(from.Distance(to)-link.Length) > slack:
				t.Fatalf("link %d is %g m long at sample %d", i, from.Distance(to), k+1)
			case world.Nearest(&swept, 1).Distance < -slack, world.Clearance(from, 1) < tm.Robots()[link.From].Traits().Radius-slack:
				t.Fatalf("link %d or its robot collides at sample %d", i, k+1)
			case !world.Workspace.Grow(slack).Contains(from):
				t.Fatalf("robot %d leaves the workspace at sample %d", link.From, k+1)
			}
		}
	}
}

func wantVias(t *testing.T, tm team.Team, vias []geom.Vec, m team.Motion) {
	t.Helper()
	for _, joints := range m.Joints {
		if len(vias) > 0 && pose(joints).anchor(tm).Distance(vias[0]) < 0.1 {
			vias = vias[1:]
		}
	}
	if len(vias) > 0 {
		t.Errorf("missed the via points %v", vias)
	}
}

func TestTheSeedDecidesTheMotion(t *testing.T) {
	for _, name := range []string{"slalom_multirotors_2", "open_unicycles_2"} {
		find := func(seed uint64) team.Motion {
			tm, r := request(t.Context(), generate.Named(name), seed)
			r.Attempt = 2
			m, _ := Find(tm, r, ample)
			return m
		}
		if m := find(1); !reflect.DeepEqual(m, find(1)) || reflect.DeepEqual(m.Joints, find(2).Joints) {
			t.Errorf("%s: equal seeds must give equal motions, and others different ones", name)
		}
	}
}

// walledOff returns a problem whose door is shut by a sheet without thickness.
func walledOff(kind generate.Kind) *problem.Problem {
	p := generate.Door(kind, 4)
	p.Obstacles = append(p.Obstacles, problem.Obstacle{Size: r3.Vec{Y: 100, Z: 100}})
	return p
}

func TestNothingSlipsThroughAThinWall(t *testing.T) {
	for _, kind := range []generate.Kind{generate.Multirotors, generate.Unicycles} {
		tm, r := request(t.Context(), walledOff(kind), 1)
		if _, found := Find(tm, r, Budget{Most: 2000}); found {
			t.Errorf("%s got through", kind)
		}
	}
}

// fuse is a context that ends after it has been asked so many times.
type fuse struct {
	context.Context
	left int
}

func (f *fuse) Err() error {
	if f.left--; f.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingEndsAnEndlessBudget(t *testing.T) {
	ctx := &fuse{t.Context(), 500}
	tm, r := request(ctx, walledOff(generate.Unicycles), 1)
	if _, found := Find(tm, r, Budget{Most: math.MaxInt}); found || ctx.left < -5 {
		t.Errorf("found %v, and went on %d times after the end", found, -ctx.left)
	}
}

func TestRewiringKeepsCostsTrueAndLowersThem(t *testing.T) {
	s := newSpace(request(t.Context(), generate.Named("pillars_unicycles_3"), 1))
	tree, firstCosts := newTree(s, s.start), map[*node]float64{}
	for i := range 2000 {
		if n := tree.explore(s.sample(tree.anyPose(), s.start, s.goal, i)); n != nil {
			firstCosts[n] = n.cost
		}
	}
	lowered := 0
	for n, first := range firstCosts {
		if way := length(n.toRoot()); math.Abs(n.cost-way) > 1e-9 || n.cost > first {
			t.Fatalf("a node costs %g, at first %g, and its way is %g long", n.cost, first, way)
		}
		if n.cost < first {
			lowered++
		}
	}
	if lowered == 0 {
		t.Errorf("none of %d nodes found a cheaper way", len(firstCosts))
	}
}

func TestTheIndexFindsTheNearestPose(t *testing.T) {
	s := newSpace(request(t.Context(), generate.Named("open_multirotors_1"), 1))
	tree := newTree(s, s.start)
	for i := range 500 {
		p := s.sample(s.goal, s.start, s.goal, i)
		found := distance(p, tree.nearest(p).pose)
		for _, n := range tree.nodes {
			if distance(p, n.pose) < found {
				t.Fatalf("found a pose %g away, but one is at %g", found, distance(p, n.pose))
			}
		}
		tree.keep(tree.newNode(p))
	}
}

func TestReshapingKeepsTheLinks(t *testing.T) {
	for _, name := range []string{"unequal_multirotors_2", "unequal_unicycles_2", "single_multirotors_1"} {
		s := newSpace(request(t.Context(), generate.Named(name), 1))
		p := s.start
		for range 1000 {
			p = s.between(p, s.reshaped(p), 1.0/3)
			shape := s.reshaped(p)
			for _, link := range s.links {
				if got := shape[link.From].Distance(shape[link.To]); !(math.Abs(got-link.Length) < 1e-9) {
					t.Fatalf("%s: a link of %g m became %g m", name, link.Length, got)
				}
			}
		}
	}
}
