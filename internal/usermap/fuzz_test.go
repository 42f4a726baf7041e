package usermap

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pcdbcbs/internal/usermap/format"
)

// read takes a file of any format as far as the planner would.
func read(extension string, data []byte) error {
	if extension == ".pgm" || extension == ".png" {
		shades, _, err := format.Image(data)
		if err == nil && len(shades.Grey) != shades.Width*shades.Height {
			panic("the image is not of its size")
		}
		return err
	}
	l, err := Parse(extension, data, Options{})
	if err == nil {
		err = l.Obstacle.Map.Check()
	}
	return err
}

// frugally fails if reading allocates out of all proportion to the data.
func frugally(t *testing.T, extension string, data []byte) error {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	err := read(extension, data)
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 4<<20+1<<16*uint64(len(data)) {
		t.Fatalf("%d bytes of %s took %d: %q", len(data), extension, allocated, data)
	}
	return err
}

func FuzzRead(f *testing.F) {
	for name, data := range samples() {
		f.Add(filepath.Ext(name), data)
	}
	f.Fuzz(func(t *testing.T, extension string, data []byte) { _ = frugally(t, extension, data) })
}

func TestDamagedFilesAreReadOrRefused(t *testing.T) {
	rng, files := rand.New(rand.NewPCG(3, 3)), samples()
	scraps := []string{"\x00", "\xff\xff\xff\xff", "\n", " ", "-", "0", "99999999999", "1e308", "nan", "\\\n"}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		refused := 0
		for range 500 {
			data := slices.Clone(files[name])
			for range 1 + rng.IntN(3) {
				at := rng.IntN(len(data))
				data = slices.Replace(data, at, min(at+rng.IntN(3), len(data)), []byte(scraps[rng.IntN(len(scraps))])...)
			}
			if frugally(t, filepath.Ext(name), data) != nil {
				refused++
			}
		}
		if refused == 0 || refused == 500 && name != "grey.png" {
			t.Errorf("%s: %d of 500 were refused", name, refused)
		}
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	for name, data := range samples() {
		if err := read(filepath.Ext(name), data); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		whole := len(data)
		switch name {
		case "gate.obj": // has no count and no end
			continue
		case "ascii.pcd": // may lose digits of its last number
			whole = strings.LastIndex(string(data), " ")
		}
		for size := range whole {
			if read(filepath.Ext(name), data[:size]) == nil {
				t.Errorf("%s passes with %d of its %d bytes", name, size, len(data))
			}
		}
	}
}

func TestRefusalsSayWhatIsWrong(t *testing.T) {
	const tree = "# Octomap OcTree binary file\nres 0.1\n"
	const billion = 1_000_000_000
	for _, c := range []struct {
		extension, want string
		data            []byte
	}{
		{".bt", "deeper than OctoMap's 16 levels", []byte(tree + "data\n" + strings.Repeat("\x03\x00", 100))},
		{".ot", "deeper than OctoMap's 16 levels", []byte("# Octomap OcTree file\nid OcTree\nres 1\ndata\n" + strings.Repeat("\x00\x00\x00\x00\x01", 100))},
		{".ot", `found "CostOcTree"`, []byte("# Octomap OcTree file\nid CostOcTree\nres 1\ndata\n\x00\x00\x00\x00\x00")},
		{".bt", "claims 4000000000 nodes", []byte(tree + "size 4000000000\ndata\n\x01\x00")},
		{".bt", "claims 3 nodes, but the tree has 2", []byte(tree + "size 3\ndata\n\x01\x00")},
		{".bt", "expected a resolution", []byte(tree + "res nan\ndata\n\x01\x00")},
		{".pcd", "claims 1000000000 points", fmt.Appendf(nil, cloudHeader+"0 0 0\n", billion, "binary")},
		{".pcd", "claims 1000000000 points", fmt.Appendf(nil, cloudHeader+"0 0 0\n", billion, "ascii")},
		{".pcd", "more points than the header", fmt.Appendf(nil, cloudHeader+"0 0 0\n1 1 1\n", 1, "ascii")},
		{".pcd", `line 8: expected a number, found "0,5"`, fmt.Appendf(nil, cloudHeader+"0,5 0 0\n", 1, "ascii")},
		{".pcd", "claims 1200000000 bytes, but holds 1", littleEndian(fmt.Sprintf(cloudHeader, billion/10, "binary_compressed"), []uint32{2, 12 * billion / 10}, uint16(0))},
		{".pcd", "claims 4000000000 bytes, but 1 points take 12", littleEndian(fmt.Sprintf(cloudHeader, 1, "binary_compressed"), []uint32{0, 4 * billion})},
		{".pcd", "block is damaged", littleEndian(fmt.Sprintf(cloudHeader, 1, "binary_compressed"), []uint32{2, 12}, []byte{0x20, 9})},
		{".pcd", "no field z", []byte("FIELDS x y\nPOINTS 1\nDATA ascii\n0 0\n")},
		{".pcd", "no finite point", fmt.Appendf(nil, cloudHeader+"nan 0 0\n", 1, "ascii")},
		{".pcd", "set scale", fmt.Appendf(nil, cloudHeader+"0 0 0\n1e6 0 0\n", 2, "ascii")},
		{".ply", `claims 1000000000 of the element "vertex"`, fmt.Appendf(nil, plyHeader, "binary_big_endian", billion, 1)},
		{".ply", "face 1 names vertex 7", fmt.Appendf(nil, plyHeader+"0 0 0\n3 0 0 7\n", "ascii", 1, 1)},
		{".stl", "claims 4000000000 triangles", littleEndian(strings.Repeat("\x00", 80), uint32(4*billion))},
		{".stl", "line 2: expected a finite corner", []byte("solid\nvertex 0 inf 0\n")},
		{".obj", "line 2: expected one of the 1 vertices", []byte("v 0 0 0\nf 1 1 0\n")},
		{".pgm", "claims 10000000000 pixels", []byte("P5 100000 100000 255\n\x00")},
		{".png", "claims 81000000 pixels", vastPNG()},
		{".stl", "git lfs pull", []byte("version https://git-lfs.github.com/spec/v1\n")},
		{".dae", "name ends in .bt", []byte("<COLLADA/>")},
	} {
		if err := frugally(t, c.extension, c.data); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v; want %q", err, c.want)
		}
	}
}

// vastPNG could hold its pixels if they had one bit each, but they have 64.
func vastPNG() []byte {
	header := append(binary.BigEndian.AppendUint64([]byte("IHDR"), 9000<<32|9000), 16, 6, 0, 0, 0)
	return slices.Concat([]byte("\x89PNG\r\n\x1a\n\x00\x00\x00\x0d"), binary.BigEndian.AppendUint32(header, crc32.ChecksumIEEE(header)), make([]byte, 20_000))
}
