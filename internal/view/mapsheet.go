package view

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/usermap"
	"pcdbcbs/planner/problem"
)

// MapSheet draws a map by itself over axes, up to a height. A nil camera looks straight down.
func MapSheet(o problem.Obstacle, below float64, camera *Camera) *Sheet {
	const keys, flatShare = 4, 0.02
	area := usermap.Around(&o, o.Map.Bounds)
	rim := 0.02*r3.Norm(area.Size()) + 1e-3
	if o.Map.Flat && area.Size().Z == 0 {
		area.Max.Z += flatShare * r3.Norm(area.Size())
	}
	area.Max.Z = math.Max(min(area.Max.Z, below), area.Min.Z)
	area = vec.Grow(area, r3.Vec{X: rim, Y: rim})
	if camera == nil {
		camera = &Camera{Azimuth: -90, Elevation: 90}
	}

	s := stage{Floor: area.Min.Z}
	s.layFloor(area, r3.Box{}, !o.Map.Flat)
	relief := newRelief(&o, area)
	legend := []body{{Name: "occupied", Colour: reliefHex(1)}, {Name: "unknown", Colour: reliefHex(0)}}
	if !o.Map.Flat {
		legend = nil
		for i := range keys {
			share := float64(i) / (keys - 1)
			legend = append(legend, body{Name: fmt.Sprintf("z = %.3g m", relief.Heights[0]+share*(relief.Heights[1]-relief.Heights[0])), Colour: reliefHex(share)})
		}
	}
	return layOut(camera.lens(), layers{ground: s.Ground, reliefs: []Relief{relief}, around: area}, s.Rulers, nil, legend)
}

func reliefHex(share float64) string {
	c := reliefColour(share, 1)
	return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
}
