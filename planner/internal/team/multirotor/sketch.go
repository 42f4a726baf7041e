package multirotor

import (
	"math"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/route"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/problem"
)

// spacing is the distance between two samples of a route, in robot radii.
const spacing = 0.8

// style is what varies between sketches.
type style struct {
	height  float64 // the room that the team asks for above its payload, over its longest cable
	comfort float64 // the clearance that it likes, over its own width
	detours float64 // see route.NewDetours
	twist   float64 // how far the formation turns on the way and back again, in radians
}

func chooseStyle(r team.SketchRequest) style {
	s := style{height: 1, comfort: 1, twist: 0.05 * r.Rand.NormFloat64()}
	if r.Attempt > 0 {
		s.comfort, s.twist = 0.5+1.5*r.Rand.Float64(), 0.6*r.Rand.NormFloat64()
	}
	if r.Attempt > 1 {
		s.detours = 2 * r.Rand.Float64()
		s.height = min(1, 0.3+1.2*r.Rand.Float64())
	}
	return s
}

// Sketch implements [team.Team]. The payload follows a route that leaves room for a robot straight
// above it, and the formation closes up over it wherever an obstacle would come between the cables.
func (t *Team) Sketch(r team.SketchRequest) (team.Motion, bool) {
	n, s := t.size(), chooseStyle(r)
	from, to := team.Joints(t, r.Start), team.Joints(t, r.Goal)
	path, query := t.findRoute(r, s, from, to)
	if path == nil {
		return team.Motion{}, false
	}
	m := t.fly(path)
	t.form(m, from, to, s)
	t.squeeze(m, query)
	copy(m.Joints[0], from)
	copy(m.Joints[len(m.Joints)-1], to)
	band := team.Band{World: r.World, Links: t.links, Radius: 1.05 * t.model.Radius, Pinned: r.Via}
	band.Relax(r.Context, m, 10)
	m = t.Pace().Time(m.Joints, n)
	m.Step = max(m.Step, t.swingTime()/float64(len(m.Joints)-1))
	return m, true
}

// Pace implements [team.Geometry].
func (t *Team) Pace() team.Pace {
	return team.Pace{Speed: 0.8 * t.model.MaxSpeed, Acceleration: 0.5 * min(t.agility(), 2*problem.Gravity), Step: 0.05}
}

// swingTime returns how long the least manoeuvre of a pendulum takes.
func (t *Team) swingTime() float64 {
	return 1.5 * math.Pi * math.Sqrt(t.links[0].Length/problem.Gravity)
}

// findRoute asks for less and less room until there is a route for the payload.
func (t *Team) findRoute(r team.SketchRequest, s style, from, to []geom.Vec) (route.Path, route.Query) {
	n, longest, radius := t.size(), 0.0, t.model.Radius
	for _, link := range t.links {
		longest = max(longest, link.Length)
	}
	width := radius * (1 + math.Sqrt(float64(n)))
	q := route.Query{From: from[n], To: to[n], Comfort: s.comfort * width}
	if r.Attempt > 0 {
		q.Detours = route.NewDetours(r.Rand, s.detours, q.From.Distance(q.To)/2+width)
	}
	for _, room := range [...]struct{ height, radius float64 }{{1, 1 + t.reserves.Clearance/radius}, {0.75, 0.9}, {0.5, 0.7}, {0.25, 0.7}} {
		height := max(s.height*room.height*longest, radius)
		q.World, q.Region = r.World.Hanging(radius, height), r.World.Workspace
		q.Region.Max.Z = max(q.Region.Min.Z, q.Region.Max.Z-height)
		q.Radius = max(room.radius*radius, longest/20)
		q.Cell = 0.6 * q.Radius
		if path := r.Router.Through(r.Context, q, r.Via); path != nil {
			return path, q
		}
	}
	return nil, q
}

// fly returns a motion in which only the payload is placed: evenly along a path.
func (t *Team) fly(path route.Path) team.Motion {
	length := path.Length()
	samples := max(20, min(int(length/(spacing*t.model.Radius)), 4000))
	m := team.Motion{Joints: team.Grid[geom.Vec](samples+1, t.size()+1), Attitudes: team.Grid[geom.Quat](samples+1, t.size())}
	for k, joints := range m.Joints {
		joints[t.size()], _ = path.Locate(length * float64(k) / float64(samples))
	}
	return m
}

// form places the robots around the payload in a formation that turns from the first to the last.
func (t *Team) form(m team.Motion, from, to []geom.Vec, s style) {
	n, turn := t.size(), geom.Vec{}
	for i := range n {
		a, b := from[i].Sub(from[n]).Flat(), to[i].Sub(to[n]).Flat()
		turn = turn.Add(geom.Vec{X: a.Dot(b), Y: a.Left().Dot(b)})
	}
	angle := turn.Angle()
	for k, joints := range m.Joints {
		f := float64(k) / float64(len(m.Joints)-1)
		f = f * f * (3 - 2*f)
		yaw := geom.Heading(f*angle + s.twist*math.Sin(math.Pi*f))
		for i, link := range t.links {
			first, last := from[i].Sub(from[n]), to[i].Sub(to[n]).Turn(geom.Heading(-angle))
			joints[i] = joints[n].Plus(link.Length, first.Lerp(last, f).Turn(yaw).Unit())
		}
	}
}

// squeeze draws each robot towards the vertical above the payload until nothing is in between.
func (t *Team) squeeze(m team.Motion, q route.Query) {
	closing := 0.4 * spacing * t.model.Radius // the most between two samples
	n, spread := t.size(), make([]float64, len(m.Joints))
	for i, link := range t.links {
		for k, joints := range m.Joints {
			outward := joints[i].Sub(joints[n]).Flat()
			want, direction := outward.Norm(), outward.Unit()
			for spread[k] = 0; spread[k] < want; {
				room := q.World.Clearance(joints[n].Plus(spread[k], direction), want+q.Radius) - 0.8*q.Radius
				if room < 0.05*q.Radius {
					break
				}
				spread[k] += room
			}
			spread[k] = min(max(spread[k], 0.2*q.Radius), want)
			if spread[k] == want {
				spread[k] = link.Length
			}
		}
		for k, last := 1, len(spread)-1; k <= last; k++ {
			spread[k] = min(spread[k], spread[k-1]+closing)
			spread[last-k] = min(spread[last-k], spread[last-k+1]+closing)
		}
		for k, joints := range m.Joints {
			if outward := joints[i].Sub(joints[n]).Flat(); spread[k] < outward.Norm() {
				height := math.Sqrt(link.Length*link.Length - spread[k]*spread[k])
				joints[i] = joints[n].Plus(spread[k], outward.Unit()).Plus(height, geom.Up())
			}
		}
	}
}
