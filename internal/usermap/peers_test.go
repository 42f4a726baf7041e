package usermap

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/config/scenes"
	"pcdbcbs/planner/problem"
)

func peer(t *testing.T, folder, program string, args ...string) {
	t.Helper()
	command := exec.Command(program, args...)
	command.Dir = folder
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%s, which make test installs: %v\n%s", program, err, output)
	}
}

func TestOctreesAgainstOctoMap(t *testing.T) {
	for seed := range uint64(5) {
		folder := t.TempDir()
		binary := must(Load(write(t, folder, "a.bt", randomOctree(rand.New(rand.NewPCG(seed, 0)))), Options{UnknownFree: true}))
		peer(t, folder, "bt2vrml", "a.bt")
		peer(t, folder, "convert_octree", "a.bt", "a.ot")
		var want, got []string
		cubes := regexp.MustCompile(`translation (\S+ \S+ \S+)[^B]*Box \{ size (\S+)`)
		for _, cube := range cubes.FindAllStringSubmatch(string(must(os.ReadFile(filepath.Join(folder, "a.bt.wrl")))), -1) {
			want = append(want, cube[1]+" "+cube[2])
		}
		for _, c := range binary.Obstacle.Map.Cells {
			box := binary.Obstacle.Map.Box(c)
			got = append(got, fmt.Sprint(box.Center().X, box.Center().Y, box.Center().Z, box.Size().X))
		}
		slices.Sort(want)
		if slices.Sort(got); len(got) == 0 || !slices.Equal(got, want) {
			t.Errorf("the occupied leaves differ: %s", cmp.Diff(want, got))
		}
		full := must(Load(filepath.Join(folder, "a.ot"), Options{UnknownFree: true}))
		if !slices.Equal(full.Obstacle.Map.Cells, binary.Obstacle.Map.Cells) || !slices.Equal(full.Counts, binary.Counts) {
			t.Errorf("the .ot file has %v, and the .bt file %v", full.Counts, binary.Counts)
		}
	}
}

func TestCloudsAgainstPCL(t *testing.T) {
	const resolution = 0.125
	folder := t.TempDir()
	file, points := textCloud(rand.New(rand.NewPCG(2, 2)), 3000)
	write(t, folder, "own.pcd", file)
	for encoding := range 3 {
		peer(t, folder, "pcl_convert_pcd_ascii_binary", "own.pcd", fmt.Sprint(encoding, ".pcd"), fmt.Sprint(encoding))
	}
	peer(t, folder, "pcl_pcd2ply", "-format", "0", "own.pcd", "0.ply")
	peer(t, folder, "pcl_pcd2ply", "-format", "1", "own.pcd", "1.ply")
	want := map[problem.Cell]bool{}
	for _, p := range points {
		want[problem.Cell{X: int32(math.Floor(p.X / resolution)), Y: int32(math.Floor(p.Y / resolution)), Z: int32(math.Floor(p.Z / resolution))}] = true
	}
	for name, encoding := range map[string]string{"own.pcd": "ascii", "0.pcd": "ascii", "1.pcd": "binary", "2.pcd": "binary_compressed", "0.ply": "ascii", "1.ply": "binary_little_endian"} {
		l, got := must(Load(filepath.Join(folder, name), Options{Resolution: resolution})), map[problem.Cell]bool{}
		for _, c := range l.Obstacle.Map.Cells {
			got[c] = true
		}
		if !cmp.Equal(got, want) || !strings.HasSuffix(l.Format, "point cloud, "+encoding) || l.Counts[0].Number != 3000 || l.Counts[1].Number != 300 {
			t.Errorf("%s is a %s with %v; want %d cells", name, l.Format, l.Counts, len(want))
		}
	}
}

func TestMeshesAgainstAssimp(t *testing.T) {
	folder := t.TempDir()
	loft, _ := scenes.Map("pcdbcbs_loft.obj")
	own := must(Load(write(t, folder, "own.obj", loft), Options{}))
	for encoding, name := range map[string]string{"stl": "a.stl", "stlb": "b.stl", "ply": "a.ply", "plyb": "b.ply", "obj": "a.obj"} {
		peer(t, folder, "assimp", "export", "own.obj", name, "-f"+encoding, "-tri")
		l := must(Load(filepath.Join(folder, name), Options{}))
		if got, want := area(l.Obstacle.Map), area(own.Obstacle.Map); math.Abs(got-want) > 1e-3 || r3.Norm(r3.Sub(l.Bounds.Size(), own.Bounds.Size())) > 1e-5 {
			t.Errorf("%s has %g m² within %v; want %g m² within %v", l.Format, got, l.Bounds, want, own.Bounds)
		}
	}
}
