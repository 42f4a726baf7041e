package route

import (
	"context"

	"pcdbcbs/planner/internal/geom"
)

// Path is a line through one or more points.
type Path []geom.Vec

// Length returns the path's length.
func (p Path) Length() float64 {
	length := 0.0
	for i := 1; i < len(p); i++ {
		length += p[i].Distance(p[i-1])
	}
	return length
}

// Locate returns the point at a distance along the path, and the index of the corner before it.
func (p Path) Locate(along float64) (geom.Vec, int) {
	for i := 1; i < len(p); i++ {
		length := p[i].Distance(p[i-1])
		if along < length {
			return p[i-1].Lerp(p[i], along/length), i - 1
		}
		along -= length
	}
	return p[len(p)-1], len(p) - 1
}

// Through returns a route for q that passes each via point in order, or nil.
func (r *Router) Through(ctx context.Context, q Query, via []geom.Vec) Path {
	path, to := Path{q.From}, q.To
	for leg := range len(via) + 1 {
		q.From, q.To = path[len(path)-1], to
		if leg < len(via) {
			q.To = via[leg]
		}
		part := r.Find(ctx, q)
		if part == nil {
			return nil
		}
		path = append(path, part[1:]...)
	}
	return path
}
