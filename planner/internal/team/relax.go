package team

import (
	"context"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/problem"
)

// Band treats a motion as an elastic band: smooth in time, with links of the right length, robots
// apart, and everything clear of obstacles. It moves joints a little at a time, so they keep to
// their side of each obstacle.
type Band struct {
	World  *geom.World
	Links  []problem.Link
	Radius float64    // what each robot wants around it
	Pinned []geom.Vec // places where the motion must stay

	hull geom.Hull
}

// Relax improves a motion between its ends in a number of sweeps.
func (b *Band) Relax(ctx context.Context, m Motion, sweeps int) {
	const pinReach = 0.15 // metres
	for range sweeps {
		for k := 1; k < len(m.Joints)-1 && ctx.Err() == nil; k++ {
			joints, robots := m.Joints[k], len(m.Attitudes[k])
			for j, p := range joints {
				pinned := false
				for _, pin := range b.Pinned {
					pinned = pinned || p.Distance(pin) < pinReach
				}
				if !pinned {
					joints[j] = p.Lerp(m.Joints[k-1][j].Lerp(m.Joints[k+1][j], 0.5), 0.7)
				}
			}
			b.separate(joints[:robots])
			b.tighten(joints)
			b.avoid(joints, robots)
		}
	}
}

func (b *Band) separate(robots []geom.Vec) {
	for i := range robots {
		for j := range i {
			if apart := robots[i].Sub(robots[j]); apart.Norm2() < 4*b.Radius*b.Radius {
				push := apart.Unit().Scale(b.Radius - apart.Norm()/2)
				robots[i], robots[j] = robots[i].Add(push), robots[j].Sub(push)
			}
		}
	}
}

func (b *Band) tighten(joints []geom.Vec) {
	for _, link := range b.Links {
		along := joints[link.To].Sub(joints[link.From])
		pull := along.Unit().Scale((along.Norm() - link.Length) / 2)
		joints[link.From], joints[link.To] = joints[link.From].Add(pull), joints[link.To].Sub(pull)
	}
}

func (b *Band) avoid(joints []geom.Vec, robots int) {
	if reach := geom.Around(joints...).Size().Norm() + b.Radius; b.World.Clearance(joints[0], reach) < reach {
		for _, link := range b.Links {
			b.push(4*problem.LinkRadius, &joints[link.From], &joints[link.To])
		}
		for i := range robots {
			b.push(b.Radius, &joints[i], &joints[i])
		}
	}
	for j, p := range joints {
		joints[j] = b.World.Workspace.Clamp(p)
	}
}

// push moves the segment between two joints until it has some room.
func (b *Band) push(room float64, from, to *geom.Vec) {
	b.hull.Points = append(b.hull.Points[:0], *from, *to)
	if contact := b.World.Nearest(&b.hull, room); contact.Distance < room {
		shift := contact.Normal.Scale(min(room-contact.Distance, b.Radius))
		*from, *to = from.Add(shift), to.Add(shift)
	}
}
