package baseline

import (
	"math"
	"slices"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// pose is where each of a team's joints is. Links have their lengths.
type pose []geom.Vec

// distance is the root of the joints' mean squared displacement, so at least that of their centroid.
func distance(a, b pose) float64 { return math.Sqrt(distance2(a, b)) }

func distance2(a, b pose) float64 {
	sum := 0.0
	for j, p := range a {
		sum += p.Sub(b[j]).Norm2()
	}
	return sum / float64(len(a))
}

func (p pose) centroid() geom.Vec {
	var sum geom.Vec
	for _, joint := range p {
		sum = sum.Add(joint)
	}
	return sum.Scale(1 / float64(len(p)))
}

// anchor returns the point that passes via points.
func (p pose) anchor(t team.Team) geom.Vec {
	var anchor geom.Vec
	for _, weight := range t.Layout().Anchor {
		anchor = anchor.Plus(weight.Share, p[weight.Point])
	}
	return anchor
}

func (p pose) move(by geom.Vec) {
	for j := range p {
		p[j] = p[j].Add(by)
	}
}

// space is the poses of one team in one world.
type space struct {
	team.SketchRequest
	team        team.Team
	start, goal pose
	links       []problem.Link // each From is the first joint or an earlier To
	stride      float64        // the longest edge by which a tree grows, in metres

	tolerance float64 // the room around links, and how far a joint may move unchecked
	collider
}

func newSpace(t team.Team, r team.SketchRequest) *space {
	s := &space{SketchRequest: r, team: t, start: team.Joints(t, r.Start), goal: team.Joints(t, r.Goal)}
	s.links, s.stride = outwards(t.Links()), math.Inf(1)
	for _, link := range s.links {
		s.stride = min(s.stride, 0.6*link.Length)
	}
	s.tolerance = s.stride / 15
	s.fitCollider()
	return s
}

// outwards orders and turns the links of a tree so that they lead away from joint 0.
func outwards(links []problem.Link) []problem.Link {
	var ordered []problem.Link
	reached := map[int]bool{0: true}
	for range links {
		for _, link := range links {
			if reached[link.To] {
				link.From, link.To = link.To, link.From
			}
			if reached[link.From] && !reached[link.To] {
				ordered, reached[link.To] = append(ordered, link), true
			}
		}
	}
	return ordered
}

// between returns the pose a fraction of the way from a to b: the centroid moves straight and each link
// turns the shorter way.
func (s *space) between(a, b pose, fraction float64) pose {
	p := make(pose, len(a))
	s.blend(p, a, b, fraction)
	return p
}

func (s *space) blend(p, a, b pose, fraction float64) {
	p[0] = geom.Vec{}
	for _, link := range s.links {
		along := a[link.To].Sub(a[link.From]).Lerp(b[link.To].Sub(b[link.From]), fraction)
		p[link.To] = p[link.From].Plus(link.Length, along.Unit())
	}
	p.move(a.centroid().Lerp(b.centroid(), fraction).Sub(p.centroid()))
}

func (s *space) reshaped(p pose) pose {
	p = slices.Clone(p)
	s.team.Reshape(s.Rand, p)
	return p
}

// formation returns a new formation that takes after p, somewhere near it.
func (s *space) formation(p pose) pose {
	p = slices.Clone(p)
	for range s.Rand.IntN(3) {
		s.team.Reshape(s.Rand, p)
	}
	if s.Rand.IntN(3) == 0 {
		yaw := geom.Heading(2 * math.Pi * s.Rand.Float64())
		for j := range p {
			p[j] = p[j].Turn(yaw)
		}
	}
	return p
}

// sample draws a pose that takes after like. It lies around the leg's ends, ever further out as more
// are drawn, so that a huge workspace costs nothing unless the path needs it.
func (s *space) sample(like, from, to pose, drawn int) pose {
	ends := geom.Around(slices.Concat(from, to)...)
	region := ends.Grow((ends.Size().Norm()/2 + s.stride) * s.Rand.ExpFloat64() * (0.5 + float64(drawn)/5000))
	low, high := s.World.Workspace.Clamp(region.Min), s.World.Workspace.Clamp(region.Max)

	p := s.formation(like)
	extent := geom.Around(p...)
	free := high.Sub(low).Sub(extent.Size())
	p.move(low.Add(free.Times(geom.Vec{X: s.Rand.Float64(), Y: s.Rand.Float64(), Z: s.Rand.Float64()})).Sub(extent.Min))
	return p
}

// poseAt returns a free pose that takes after like and has its anchor at a place, or nil.
func (s *space) poseAt(place geom.Vec, like pose, tries int) pose {
	p := slices.Clone(like)
	for try := 1; try <= tries && s.Context.Err() == nil; try++ {
		if p.move(place.Sub(p.anchor(s.team))); s.room(p, s.tolerance) >= 0 {
			return p
		}
		if try%20 == 0 { // Until then, changes add up.
			p = like
		}
		p = s.formation(p)
	}
	return nil
}
