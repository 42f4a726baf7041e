package maptopic

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/tf"
	"pcdbcbs/internal/usermap"
	"pcdbcbs/internal/usermap/format"
	"pcdbcbs/planner/problem"
)

// A reader makes a map of a message, in the world.
type reader func(toWorld tf.Transform, options usermap.Options) (*usermap.Loaded, error)

func readGrid(m *msgs.OccupancyGrid) reader {
	return func(toWorld tf.Transform, options usermap.Options) (*usermap.Loaded, error) {
		width, height := int(m.Info.Width), int(m.Info.Height)
		if width*height != len(m.Data) {
			return nil, fmt.Errorf("it claims %d x %d cells, but has %d", width, height, len(m.Data))
		}
		saver := usermap.Thresholds{Free: 0.255, Occupied: 0.645} // as Nav2 saves a grid: up to 25, and from 65
		l, err := usermap.FromGrid(usermap.Grid{Width: width, Height: height, Resolution: float64(m.Info.Resolution), At: func(x, y int) format.State {
			if percent := m.Data[y*width+x]; percent >= 0 {
				return saver.State(float64(percent) / 100)
			}
			return format.Unknown
		}}, options)
		if err != nil {
			return nil, err
		}
		origin, _ := tf.FromPose(m.Info.Origin)
		return l, standUpright(&l.Obstacle, toWorld.After(origin))
	}
}

func readOctomap(m *msgs.Octomap) reader {
	return func(toWorld tf.Transform, options usermap.Options) (*usermap.Loaded, error) {
		tree := format.Octree{Binary: m.Binary, ID: m.ID, Resolution: m.Resolution, Body: make([]byte, len(m.Data)), Nodes: -1}
		for i, b := range m.Data {
			tree.Body[i] = byte(b)
		}
		l, err := usermap.FromOctree(tree, options)
		if err != nil {
			return nil, err
		}
		return l, standUpright(&l.Obstacle, toWorld)
	}
}

// standUpright places cells, which turn only about the vertical. A tilt may be overlooked if it moves none by half its size.
func standUpright(o *problem.Obstacle, toWorld tf.Transform) error {
	*o = usermap.Move(*o, toWorld.Translation, vec.Heading(toWorld.Rotation))
	for _, corner := range o.Map.Bounds.Vertices() {
		off := r3.Sub(toWorld.Apply(corner), usermap.Place(o, corner))
		if o.Map.Flat {
			off.Z = 0
		}
		if !(r3.Norm(off) <= o.Map.Resolution/2) {
			tilt := math.Acos(r3.Rotation(toWorld.Rotation).Rotate(r3.Vec{Z: 1}).Z)
			return fmt.Errorf("its frame is tilted by %.3g° or not finite; publish it in a frame with z up, or as a point cloud", tilt*180/math.Pi)
		}
	}
	return nil
}

func readCloud(m *msgs.PointCloud2) reader {
	return func(toWorld tf.Transform, options usermap.Options) (*usermap.Loaded, error) {
		points := moved{usermap.NewCollector(options), toWorld}
		if m.Width == 0 || m.Height == 0 {
			return points.Loaded(), nil
		}
		columns, err := columnsOf(m)
		if err != nil {
			return nil, err
		}
		row, step := int(m.Width)*int(m.PointStep), int(m.RowStep)
		if m.Height > 1 && (step < row || int(m.Height-1) > len(m.Data)/max(step, 1)) {
			return nil, fmt.Errorf("%d rows of %d bytes, each with %d bytes of points, do not fit its %d bytes", m.Height, step, row, len(m.Data))
		}
		for y := range int(m.Height) {
			if err := format.Points(m.Data[y*step:], columns, int(m.Width), points); err != nil {
				return nil, err
			}
		}
		return points.Loaded(), nil
	}
}

func columnsOf(m *msgs.PointCloud2) (columns [3]format.Column, err error) {
	sizes := map[uint8]int{msgs.PointFieldFloat32: 4, msgs.PointFieldFloat64: 8}
	for axis, name := range []string{"x", "y", "z"} {
		i := slices.IndexFunc(m.Fields, func(f msgs.PointField) bool { return f.Name == name })
		if i < 0 || sizes[m.Fields[i].Datatype] == 0 {
			return columns, fmt.Errorf("its points have no field %s of float32 or float64", name)
		}
		scalar := format.Scalar{Kind: 'F', Size: sizes[m.Fields[i].Datatype], BigEndian: m.IsBigendian}
		columns[axis] = format.Column{Scalar: scalar, Offset: int(m.Fields[i].Offset), Stride: int(m.PointStep)}
	}
	return columns, nil
}

// moved takes points to the world before it collects them.
type moved struct {
	*usermap.Collector
	toWorld tf.Transform
}

func (m moved) Point(p r3.Vec) error { return m.Collector.Point(m.toWorld.Apply(p)) }
