package baseline

import (
	"math"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// collider holds the sizes of a team's bodies. Poses have no attitudes, so robots are balls.
type collider struct {
	robots      int
	core        float64 // the radius that a robot keeps from the rest of the team
	robot, link float64 // the radii that they keep from obstacles
	workspace   geom.Bounds

	hull            geom.Hull
	checked, trying pose
}

// fitCollider makes robots as large as they can be in any attitude, and pads the links, but never so
// much that the start or the goal would collide.
func (s *space) fitCollider() {
	const spare = 0.9
	layout := s.team.Layout()
	s.robots, s.core = layout.Robots, s.team.Robots()[0].Traits().Radius
	s.robot, s.link = outerRadius(s.team, s.Start), problem.LinkRadius+s.tolerance
	s.workspace = s.World.Workspace
	for _, end := range []pose{s.start, s.goal} {
		s.robot = min(s.robot, spare*s.robotClearance(end, 2*s.robot))
		s.link = min(s.link, spare*s.linkClearance(end, 2*s.link))
		s.workspace = s.workspace.Union(geom.Around(end...))
		s.core = min(s.core, s.core+s.selfRoom(end)-1e-9)
	}
	s.workspace = s.workspace.Grow(1e-9)
	s.checked, s.trying = make(pose, layout.Joints), make(pose, layout.Joints)
}

// outerRadius returns how far the team's shapes reach beyond its joints in the state x.
func outerRadius(t team.Team, x []float64) float64 {
	layout, outer := t.Layout(), 0.0
	points := make([]geom.Vec, layout.Points)
	t.Points(x, points)
	for _, shape := range layout.Shapes {
		for _, i := range shape.Points {
			nearest := math.Inf(1)
			for _, joint := range points[:layout.Joints] {
				nearest = min(nearest, joint.Distance(points[i]))
			}
			outer = max(outer, nearest+shape.Radius)
		}
	}
	return outer
}

// room returns how far every joint of p can move without a collision, up to limit. If p is not free, it
// is negative.
func (s *space) room(p pose, limit float64) float64 {
	for _, joint := range p {
		if !s.workspace.Contains(joint) {
			return -1
		}
	}
	if limit = min(limit, s.robotClearance(p, limit+s.robot)-s.robot); limit < 0 {
		return limit
	}
	if limit = min(limit, s.selfRoom(p)/2); limit < 0 {
		return limit
	}
	return min(limit, s.linkClearance(p, limit+s.link)-s.link)
}

func (s *space) robotClearance(p pose, limit float64) float64 {
	for _, robot := range p[:s.robots] {
		limit = s.World.Clearance(robot, limit)
	}
	return limit
}

func (s *space) linkClearance(p pose, limit float64) float64 {
	for _, link := range s.links {
		from, to := p[link.From], p[link.To]
		if reach := limit + link.Length/2; s.World.Clearance(from.Lerp(to, 0.5), reach) < reach {
			s.hull.Points = append(s.hull.Points[:0], from, to)
			limit = s.World.Nearest(&s.hull, limit).Distance
		}
	}
	return limit
}

// selfRoom returns the least gap between a robot and another or its link. Links that share no joint
// need no test, as one can only come to cross another by an end.
func (s *space) selfRoom(p pose) float64 {
	toRobot, toLink := math.Inf(1), math.Inf(1) // squared
	for i, robot := range p[:s.robots] {
		for _, other := range p[:i] {
			toRobot = min(toRobot, robot.Sub(other).Norm2())
		}
		for _, link := range s.links {
			if link.From != i && link.To != i {
				along, offset := p[link.To].Sub(p[link.From]), robot.Sub(p[link.From])
				nearest := max(0, min(offset.Dot(along)/(link.Length*link.Length), 1))
				toLink = min(toLink, offset.Plus(-nearest, along).Norm2())
			}
		}
	}
	return min(math.Sqrt(toRobot)-2*s.core, math.Sqrt(toLink)-s.core-problem.LinkRadius)
}

// passable reports whether the team can move from the free pose a straight to b. Each check is as far
// from the last as that one's room allows, plus the tolerance.
func (s *space) passable(a, b pose) bool {
	for _, link := range s.links {
		if a[link.To].Sub(a[link.From]).Dot(b[link.To].Sub(b[link.From])) < 0 {
			return false // Past a right angle, links would not turn evenly.
		}
	}
	room := s.room(b, s.stride)
	if room < 0 {
		return false
	}
	copy(s.checked, b)
	span := team.Stride(a, b)
	for left := 1.0; ; {
		allowed := room + s.tolerance
		step := allowed / span
		for ; ; step /= 2 {
			if s.blend(s.trying, a, b, max(left-step, 0)); team.Stride(s.trying, s.checked) <= 1.2*allowed {
				break
			}
		}
		if left -= step; left <= 0 {
			return true
		}
		if room = s.room(s.trying, s.stride); room < 0 {
			return false
		}
		s.checked, s.trying = s.trying, s.checked
	}
}

func (s *space) passableAll(path []pose) bool {
	for k := 1; k < len(path); k++ {
		if !s.passable(path[k-1], path[k]) {
			return false
		}
	}
	return true
}
