package geom

import "slices"

// plane has a solid behind it, and a hull in front.
type plane struct {
	normal Vec
	offset float64
}

// Facing appends the solids of maps that hem a hull in, of those within reach of it. Each that it keeps hides all
// behind the plane that parts the two, so a surface yields a few however finely it is mapped.
func (w *World) Facing(found []*Solid, h *Hull, reach float64) []*Solid {
	const rounding = 1e-7 // m
	planes := make([]plane, 0, 32)
	s := search{region: Around(h.Points...), reach: reach}
	s.settled = func(part *Bounds, _ float64) bool {
		center, half := part.Min.Lerp(part.Max, 0.5), part.Size().Scale(0.5)
		return slices.ContainsFunc(planes, func(p plane) bool { return center.Dot(p.normal)+half.Dot(p.normal.Abs()) <= p.offset })
	}
	s.visit = func(solid *Solid) {
		if solid.ID%solidsPerTile == 0 || slices.ContainsFunc(planes, func(p plane) bool { return solid.extent(p.normal) <= p.offset }) {
			return
		}
		contact := h.Contact(solid)
		if contact.Distance > 0 {
			planes = append(planes, plane{contact.Normal, solid.extent(contact.Normal) + rounding})
		}
		if contact.Distance < reach {
			found = append(found, solid)
		}
	}
	s.from(w.tree)
	return found
}
