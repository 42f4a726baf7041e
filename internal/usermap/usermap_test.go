package usermap

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/usermap/format"
	"pcdbcbs/planner/problem"
)

// states spells what lies at some points: # occupied, ? unknown, and a dot free.
func states(o problem.Obstacle, points ...r3.Vec) (spelled string) {
	for _, p := range points {
		switch solid, unknown := solidAt(o, p.X, p.Y, p.Z); {
		case unknown:
			spelled += "?"
		case solid:
			spelled += "#"
		default:
			spelled += "."
		}
	}
	return spelled
}

func TestNav2Maps(t *testing.T) {
	folder := t.TempDir()
	write(t, folder, "a.pgm", "P5 2 2 255\n\x00\xfe\xcd\x46")
	write(t, folder, "deep.pgm", "P5 2 2 1000\r\n\x00\x00\x03\xe8\x03\x24\x01\x12")
	coloured, file := image.NewNRGBA(image.Rect(0, 0, 2, 2)), new(bytes.Buffer)
	coloured.Set(0, 0, color.NRGBA{0, 200, 0, 255})
	coloured.Set(1, 0, color.White)
	coloured.Set(1, 1, color.Black)
	if err := png.Encode(file, coloured); err != nil {
		t.Fatal(err)
	}
	write(t, folder, "a.png", file.Bytes())
	// The map is turned by 90° about (10, 20). These are the pixels in the file's order, and a place beside them.
	pixels := []r3.Vec{{X: 8.5, Y: 20.5}, {X: 8.5, Y: 21.5, Z: 50}, {X: 9.5, Y: 20.5}, {X: 9.5, Y: 21.5, Z: 50}, {X: 100}}
	for _, c := range []struct {
		keys, want string
		options    Options
	}{
		{"image: a.pgm\nnegate: 0\nfree_thresh: 0.196", "#.?#?", Options{}},
		{"image: deep.pgm\nnegate: false\nfree_thresh: 0.196\nmode: scale", "#.?#?", Options{}},
		{"image: a.png\nnegate: 0\nfree_thresh: 0.196", "#.?#?", Options{}},
		{"image: a.pgm\nnegate: 0\nfree_thresh: 0.25", "#..#?", Options{}},
		{"image: a.pgm\nnegate: true\nfree_thresh: 0.25", ".##??", Options{}},
		{"image: a.pgm\nnegate: 0\nfree_thresh: 0.25\nmode: raw", ".??#?", Options{}},
		{"image: a.pgm\nnegate: 0\nfree_thresh: 0.196", "#..#.", Options{UnknownFree: true}},
		{"image: a.pgm\nnegate: 0\nfree_thresh: 0.196", "#.?.?", Options{Height: 2}},
	} {
		l := must(Load(write(t, folder, "a.yaml", c.keys+"\nresolution: 1\norigin: [10, 20, 1.5707963]\noccupied_thresh: 0.65\n"), c.options))
		if got := states(l.Obstacle, pixels...); got != c.want {
			t.Errorf("%q with %+v gives %s; want %s", c.keys, c.options, got, c.want)
		}
	}
}

func TestAConcaveFaceKeepsItsOpening(t *testing.T) {
	if got := area(must(Parse(".obj", []byte(gate), Options{})).Obstacle.Map); got != 5 {
		t.Errorf("the wall has %g m²", got)
	}
	rng := rand.New(rand.NewPCG(4, 4))
	for range 200 { // stars, from any corner and either way round
		n, file, want := 4+rng.IntN(20), "", 0.0
		radii, sense := make([]float64, n), float64(2*rng.IntN(2)-1)
		for i := range radii {
			radii[i] = 0.1 + rng.Float64()
			sin, cos := math.Sincos(sense * 2 * math.Pi * float64(i) / float64(n))
			file += fmt.Sprintln("v", 0.6*radii[i]*cos, radii[i]*sin, 0.8*radii[i]*cos)
		}
		file += "f"
		for i := range radii {
			file, want = file+fmt.Sprint(" ", i+1), want+radii[i]*radii[(i+1)%n]*math.Sin(2*math.Pi/float64(n))/2
		}
		if got := area(must(Parse(".obj", []byte(file), Options{})).Obstacle.Map); math.Abs(got-want) > 1e-9 {
			t.Fatalf("%g m², want %g:\n%s", got, want, file)
		}
	}
}

func TestTheTrapsOfMeshFiles(t *testing.T) {
	files := samples()
	bigEndian := fmt.Appendf(nil, strings.ReplaceAll(plyHeader, "\n", "\r\n"), "binary_big_endian", 3, 1)
	for _, value := range []any{uint32(0x0a000000), []float32{0, 0, 1, 0, 0, 0, 2, 0}, uint8(3), []int32{0, 1, 2}} { // begins with a line end
		bigEndian = must(binary.Append(bigEndian, binary.BigEndian, value))
	}
	for _, c := range []struct {
		extension string
		data      []byte
		want      float64
	}{
		{".ply", bigEndian, 1}, {".stl", files["binary.stl"], 1},
		{".stl", slices.Concat(files["ascii.stl"], []byte(" vertex\r\n"), bytes.ToUpper(files["ascii.stl"])), 2},
		{".obj", []byte("\ufeff" + strings.ReplaceAll(gate, "\n", "\r")), 5},
	} {
		if got := area(must(Parse(c.extension, c.data, Options{})).Obstacle.Map); math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%q has %g m²; want %g", c.data, got, c.want)
		}
	}
}

func TestEveryAxisCanPointUp(t *testing.T) {
	ways := map[string]r3.Vec{"x": {X: 1}, "y": {Y: 1}, "z": {Z: 1}, "-x": {X: -1}, "-y": {Y: -1}, "-z": {Z: -1}}
	tree := randomOctree(rand.New(rand.NewPCG(5, 5)))
	plain := must(Parse(".bt", tree, Options{})).Obstacle
	for _, axis := range Axes() {
		o := Options{Up: axis, Scale: 2}
		if o.upright(ways[axis]) != ways["z"] || r3.Cross(o.upright(ways["x"]), o.upright(ways["y"])) != o.upright(ways["z"]) {
			t.Errorf("%s is no rotation onto z", axis)
		}
		turned := must(Parse(".bt", tree, o)).Obstacle
		for _, c := range plain.Map.Cells {
			if p := plain.Map.Box(c).Center(); states(plain, p) != states(turned, r3.Scale(2, o.upright(p))) {
				t.Fatalf("with %s up, the cell at %v is lost", axis, p)
			}
		}
	}
}

func TestWarnings(t *testing.T) {
	folder, huge := t.TempDir(), strings.ReplaceAll(gate, "v 3", "v 3000")
	sparse := fmt.Sprintf(cloudHeader, 200, "ascii")
	for i := range 200 {
		sparse += fmt.Sprintln(i%20, i/20, 0)
	}
	for _, c := range []struct {
		name, file, want string
		options          Options
	}{
		{"a.obj", huge, "set scale to 0.001", Options{}}, {"a.obj", huge, "", Options{Scale: 1}}, {"a.obj", gate, "", Options{}},
		{"a.obj", gate, "resolution has no effect", Options{Resolution: 1}}, {"a.obj", gate, "height has no effect", Options{Height: 1}},
		{"a.pcd", sparse, "coarser resolution", Options{}}, {"a.pcd", sparse, "", Options{Resolution: 1}},
	} {
		if got := strings.Join(must(Load(write(t, folder, c.name, c.file), c.options)).Warnings, ""); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("with %+v: %q; want %q", c.options, got, c.want)
		}
	}
}

func TestASurveyFarFromZeroKeepsItsCells(t *testing.T) {
	l := must(Parse(".pcd", fmt.Appendf(nil, cloudHeader+"412345.67 5812345.67 -0.01\n", 1, "ascii"), Options{}))
	if got := states(l.Obstacle, r3.Vec{X: 412345.66, Y: 5812345.69, Z: -0.04}, r3.Vec{X: 412345.64, Y: 5812345.69, Z: -0.04}); got != "#." {
		t.Error(got)
	}
}

func TestMergedBoxesTakeExactlyTheSpaceOfTheCells(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	grid := Grid{150, 90, 0.25, func(x, y int) format.State { return format.State((x/7 + y/30 + rng.IntN(20)/19) % 3) }}
	for _, l := range []*Loaded{must(Parse(".bt", randomOctree(rng), Options{})), must(FromGrid(grid, Options{Height: 1}))} {
		m := l.Obstacle.Map
		var boxes []r3.Box
		for _, tile := range Tiles(m) {
			boxes = append(boxes, Merge(m, tile, func(problem.Cell) bool { return true })...)
		}
		if len(boxes) >= len(m.Cells) {
			t.Errorf("%d cells became %d boxes", len(m.Cells), len(boxes))
		}
		for range 5000 {
			along := func(size float64) float64 { return 0.25*float64(rng.IntN(int(4*size)+8)) - 0.875 }
			p := r3.Vec{X: along(m.Bounds.Max.X), Y: along(m.Bounds.Max.Y), Z: along(m.Bounds.Max.Z)}
			if solid, _ := solidAt(l.Obstacle, p.X, p.Y, p.Z); solid != slices.ContainsFunc(boxes, func(b r3.Box) bool { return b.Contains(p) }) {
				t.Fatalf("the boxes are wrong at %v", p)
			}
		}
	}
}

// room is a cloud with a rough floor at z = -1, a ceiling, a crate at x = 1 and a table top at x = 2.
func room() *Loaded {
	c := NewCollector(Options{})
	for i := range 80 * 80 {
		x, y := float64(i%80)/20+0.025, float64(i/80)/20+0.025
		for _, p := range []r3.Vec{{X: x, Y: y, Z: -1 + 0.02*math.Sin(float64(i))}, {X: x, Y: y, Z: 1.5}, {X: 1.01, Y: y, Z: -0.88}, {X: 2.01, Y: y, Z: -0.3}} {
			_ = c.Point(p)
		}
	}
	return c.Loaded()
}

func TestWheeledRobotsMeetABandAboveTheFloor(t *testing.T) {
	floor, crate, table := r3.Vec{X: 0.5, Y: 1}, r3.Vec{X: 1.02, Y: 1}, r3.Vec{X: 2.02, Y: 1}
	for _, c := range []struct {
		floor    float64
		band     Band
		want     string
		warnings int
	}{{-1, Band{}, ".#.", 0}, {-1, Band{0.5, 1}, "..#", 0}, {0, Band{}, "...", 1}} {
		l := room()
		if l.Slice(c.floor, c.band); states(l.Obstacle, floor, crate, table) != c.want || len(l.Warnings) != c.warnings {
			t.Errorf("%+v: %s, %q", c, states(l.Obstacle, floor, crate, table), l.Warnings)
		}
	}
	l := must(Parse(".obj", []byte(gate), Options{}))
	if l.Slice(0, Band{0.25, 0.75}); math.Abs(area(l.Obstacle.Map)-1) > 1e-9 {
		t.Errorf("the door's posts have %g m²", area(l.Obstacle.Map))
	}
}

func TestTheFloorAndTheCeilingCanBeLeftOut(t *testing.T) {
	o := room().Obstacle
	points := []r3.Vec{{X: 0.01, Y: 0.01, Z: -0.98}, {X: 1.02, Y: 1, Z: -0.88}}
	if whole, off := states(o, points...), states(OffFloor([]problem.Obstacle{o}, -1)[0], points...); whole != "##" || off != ".#" {
		t.Errorf("%s with the floor, and %s without", whole, off)
	}
	if got := Ceiling(&o); got < 0 || got > 1.4 {
		t.Errorf("the room is shown up to %g m", got)
	}
	if open := Move(must(Parse(".obj", []byte(gate), Options{})).Obstacle, r3.Vec{}, 0); !math.IsInf(Ceiling(&open), 1) {
		t.Error("a lintel is taken for a ceiling")
	}
}

func TestCarvingTakesOnlyTheCellsThatTouch(t *testing.T) {
	solid := must(FromGrid(Grid{64, 64, 0.1, func(int, int) format.State { return format.Occupied }}, Options{})).Obstacle
	carved := Carve(Move(solid, r3.Vec{X: 10}, math.Pi/2), []Ball{{r3.Vec{X: 6.95, Y: 1.05, Z: 3}, 0.06}})
	if got := states(carved, r3.Vec{X: 6.95, Y: 1.05}, r3.Vec{X: 6.95, Y: 1.15}, r3.Vec{X: 7.05, Y: 1.15}, r3.Vec{X: 6.95, Y: 1.25}); got != "..##" {
		t.Error(got)
	}
}

func TestAnExcerptIsCroppedAndNeverTooLarge(t *testing.T) {
	chequered := must(FromGrid(Grid{1000, 1000, 0.01, func(x, y int) format.State { return format.Free + format.State((x+y)%2) }}, Options{})).Obstacle
	shown := Excerpt(&chequered, r3.NewBox(-50, -50, 0, 8, 50, 1))
	if want := r3.NewBox(0, 0, 0, 8, 10, 1); shown.Bounds != want || shown.Resolution != 0.02 || len(shown.Cells) != 400*500 {
		t.Errorf("%d cells of %g m within %v", len(shown.Cells), shown.Resolution, shown.Bounds)
	}
}

// BenchmarkLoad reads the points on the floor of a hall, and indexes their cells.
func BenchmarkLoad(b *testing.B) {
	for _, count := range []int{1e5, 1e6, 1e7} {
		rng, side, points := rand.New(rand.NewPCG(7, 7)), math.Sqrt(float64(count))/40, make([]float32, 0, 3*count)
		for range count {
			points = append(points, float32(side*rng.Float64()), float32(side*rng.Float64()), float32(0.01*rng.NormFloat64()))
		}
		file := littleEndian(fmt.Sprintf(cloudHeader, count, "binary"), points)
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				if err := read(".pcd", file); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
