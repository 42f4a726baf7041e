package usermap

import (
	"fmt"
	"path/filepath"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/userfile/yamldoc"
	"pcdbcbs/internal/usermap/format"
)

// savedUnknown is the grey in which map savers write unknown space.
const savedUnknown = 205

// Thresholds part probabilities of being occupied. What lies between them, or on one, is unknown.
type Thresholds struct{ Free, Occupied float64 }

// State judges a probability.
func (t Thresholds) State(probability float64) format.State {
	switch {
	case probability > t.Occupied:
		return format.Occupied
	case probability < t.Free:
		return format.Free
	}
	return format.Unknown
}

// readNav2 reads a map's description, and the image that it names.
func readNav2(path string, description []byte, options Options) (*Loaded, error) {
	const maxBytes = 1 << 20
	if len(description) > maxBytes {
		return nil, fmt.Errorf("%s: larger than the limit of %d MiB", path, maxBytes>>20)
	}
	root, err := yamldoc.Parse(path, description)
	if err != nil {
		return nil, err
	}
	root.Known("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh", "mode")
	image, resolution := Beside(path, root.Get("image").Text()), root.Get("resolution").Positive()
	origin, states := yamldoc.Point(root.Get("origin"), 3), readGreys(root)
	if root.Err() != nil {
		return nil, root.Err()
	}
	data, err := readFile(image)
	if err != nil {
		root.Get("image").Failf("%w", err)
		return nil, root.Err()
	}
	shades, imageFormat, err := format.Image(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", image, err)
	}
	var greyFree int64
	l, err := FromGrid(Grid{shades.Width, shades.Height, resolution, func(x, y int) format.State {
		i := (shades.Height-1-y)*shades.Width + x
		if shades.Translucent != nil && shades.Translucent[i] {
			return format.Unknown
		}
		if shades.Grey[i] == savedUnknown && states[savedUnknown] == format.Free {
			greyFree++
		}
		return states[shades.Grey[i]]
	}}, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	l.Obstacle = Move(l.Obstacle, r3.Vec{X: options.scale() * origin.X, Y: options.scale() * origin.Y}, origin.Z)
	l.Format, l.Bounds, l.Files = "Nav2, "+imageFormat, Around(&l.Obstacle, l.Bounds), []string{image}
	if greyFree > 0 {
		l.Counts = append(l.Counts, Count{"free cells in the grey of unknown space", greyFree})
	}
	return l, nil
}

// readGreys returns what each grey stands for.
func readGreys(root yamldoc.Value) (states [256]format.State) {
	share := func(v yamldoc.Value) float64 {
		if v.Number() < 0 || v.Number() > 1 {
			v.Expected("a number from 0 to 1")
		}
		return v.Number()
	}
	thresholds := Thresholds{Free: share(root.Get("free_thresh")), Occupied: share(root.Get("occupied_thresh"))}
	negate := root.Get("negate").OneOf("0", "1", "false", "true")
	raw := root.Get("mode").Given() && root.Get("mode").OneOf("trinary", "scale", "raw") == "raw"
	for grey := range states {
		switch {
		case raw && grey > 100:
		case raw:
			states[grey] = thresholds.State(float64(grey) / 100)
		case negate == "1" || negate == "true":
			states[grey] = thresholds.State(float64(grey) / 255)
		default:
			states[grey] = thresholds.State(1 - float64(grey)/255)
		}
	}
	return states
}

// Beside returns the path of a file that another names.
func Beside(naming, named string) string {
	if filepath.IsAbs(named) {
		return named
	}
	folder, _ := filepath.Split(naming) // not cleaned, as ".." after a link leads elsewhere
	return folder + named
}
