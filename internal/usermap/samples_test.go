package usermap

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/png"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func write[T string | []byte](t testing.TB, folder, name string, content T) string {
	path := filepath.Join(folder, name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func littleEndian(head string, values ...any) []byte {
	data := []byte(head)
	for _, value := range values {
		data = must(binary.Append(data, binary.LittleEndian, value))
	}
	return data
}

// randomOctree returns a .bt file with leaves of four sizes, in a cube of 16 cells whose lowest corner is the origin.
func randomOctree(rng *rand.Rand) []byte {
	body, nodes := []byte{0, 3 << 6}, 2
	for range 11 {
		body, nodes = append(body, 3, 0), nodes+1
	}
	var inner func(level int)
	inner = func(level int) {
		states := 0
		for states == 0 || states == 0x5555 || states == 0xaaaa { // which OctoMap would not write
			for i := range 8 {
				states = states&^(3<<(2*i)) | rng.IntN(min(level+2, 4))<<(2*i)
			}
		}
		body = append(body, byte(states), byte(states>>8))
		for i := range 8 {
			if nodes += min(states>>(2*i)&3, 1); states>>(2*i)&3 == 3 {
				inner(level - 1)
			}
		}
	}
	inner(4)
	return append(fmt.Appendf(nil, "# Octomap OcTree binary file\n# a comment\nid OcTree\nsize %d\nres 0.25\ndata\n", nodes), body...)
}

// textCloud returns a PCD file whose coordinates lie among other fields, and its finite points.
func textCloud(rng *rand.Rand, count int) (file []byte, points []r3.Vec) {
	file = fmt.Appendf(nil, "# comment\nVERSION .7\nFIELDS ring z normal x y\nSIZE 2 4 4 4 4\nTYPE U F F F F\nCOUNT 1 1 3 1 1\n"+
		"WIDTH %d\nHEIGHT 1\nVIEWPOINT 9 9 9 0 1 0 0\nPOINTS %[1]d\nDATA ascii\n", count)
	for i := range count {
		p := r3.Vec{X: float64(rng.IntN(256))/64 - 2, Y: float64(rng.IntN(8)) / 64, Z: float64(i%16)/64 - 1}
		if i%10 == 3 {
			p.Y = math.NaN()
		} else {
			points = append(points, p)
		}
		file = fmt.Appendf(file, "%d %g 0 0 1 %g %s\n", i%4, p.Z, p.X, bytes.ToLower(fmt.Append(nil, p.Y)))
	}
	return file, points
}

const (
	cloudHeader = "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH %d\nHEIGHT 1\nPOINTS %[1]d\nDATA %s\n"
	plyHeader   = "ply\nformat %s 1.0\nelement vertex %d\nproperty float x\nproperty float y\nproperty float z\n" +
		"element face %d\nproperty list uchar int vertex_indices\nend_header\n"
	// gate is a wall of 3 x 2 m with a door of 1 x 1 m.
	gate = "v 0 0 0\nv 1 0 0\nv 1 0 1 # the lintel\nv 2 0 1\nv 2 0 0\nv 3 0 0\nv 3 0 2 0.5 0.5 0.5\nv 0 0 2\nf 1/1 2//1 3/1/1 \\\n 4 -4 -3 -2 -1\n"
)

// samples returns a small file of each encoding, by a name with the right extension.
func samples() map[string][]byte {
	rng, corners := rand.New(rand.NewPCG(1, 1)), []float32{0, 0, 0, 1, 0, 0, 0, 2, 0}
	cloud, _ := textCloud(rng, 5)
	var picture bytes.Buffer
	_ = png.Encode(&picture, image.NewGray(image.Rect(0, 0, 3, 2)))
	return map[string][]byte{
		"tree.bt":    randomOctree(rng),
		"tree.ot":    littleEndian("# Octomap OcTree file\nid ColorOcTree\nsize 2\nres 0.1\ndata\n", float32(1), []byte{9, 9, 9, 128}, float32(1), []byte{9, 9, 9, 0}),
		"ascii.pcd":  cloud,
		"binary.pcd": littleEndian(fmt.Sprintf(cloudHeader, 3, "binary"), corners),
		"packed.pcd": littleEndian(fmt.Sprintf(cloudHeader, 3, "binary_compressed"), []uint32{8, 36}, uint8(3), float32(1), []byte{7 << 5, 23, 3}),
		"ascii.ply":  fmt.Appendf(nil, plyHeader+"0 0 0\n1 0 0\n0 2 0\n3 0 1 2", "ascii", 3, 1),
		"binary.ply": littleEndian(fmt.Sprintf(plyHeader, "binary_little_endian", 3, 1), corners, uint8(3), []int32{0, 1, 2}),
		"ascii.stl":  []byte("solid\tone\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 2 0\nendloop\nendfacet\nendsolid"),
		"binary.stl": littleEndian(fmt.Sprintf("%-80s", "solid all the same"), uint32(1), corners[:3], corners, uint16(0)),
		"gate.obj":   []byte(gate),
		"plain.pgm":  []byte("P2 # a comment\n2 2\n15\n0 15\n8 1"),
		"raw.pgm":    []byte("P5\n# a comment\n2 2\n255\n\n\xff\xcd\x00"),
		"grey.png":   picture.Bytes(),
	}
}

// solidAt reports whether a map has a piece within a millimetre of a point, and whether that is unknown.
func solidAt(o problem.Obstacle, x, y, z float64) (solid, unknown bool) {
	p := r3.Vec{X: x, Y: y, Z: z}
	o.Near(r3.Box{Min: p, Max: p}, 1e-3, func(piece problem.Piece) float64 {
		solid, unknown = true, piece.Unknown
		return 1e-3
	})
	return solid, unknown
}

func area(m *problem.Map) (sum float64) {
	for _, t := range m.Triangles {
		sum += r3.Norm(r3.Cross(r3.Sub(t[1], t[0]), r3.Sub(t[2], t[0]))) / 2
	}
	return sum
}
