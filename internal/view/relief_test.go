package view

import (
	"bytes"
	"fmt"
	"image/png"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/view/browsertest"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// inMap returns the loft's team without a plan, in another map.
func inMap(m *problem.Map, yaw float64) View {
	scene := must(files.LoadScene("loft_3robots", ""))
	scene.Problem.Obstacles = []problem.Obstacle{{Shape: problem.Mapped, Map: m, Yaw: yaw}}
	return View{Scene: scene}
}

// block is 3.2 m long and 0.8 m wide. It is as high as its map, so its top has the last colour.
func block() *problem.Map {
	m := &problem.Map{Resolution: 0.1, Bounds: r3.NewBox(-5, -3, 0, 5, 3, 0.8)}
	for x := range int32(4) {
		m.Cells = append(m.Cells, problem.Cell{X: 8 * x, Level: 3})
	}
	return m
}

func TestAFigureAndThePageShowAMapAlike(t *testing.T) {
	top := reliefColour(1, 0.8+0.24*0.85)
	for _, yaw := range []float64{0, math.Pi / 2} {
		v := inMap(block(), yaw)
		picture := must(png.Decode(bytes.NewReader(must(v.PNG(Figure{Camera: &Camera{Azimuth: -90, Elevation: 90}})))))
		var extent r3.Box
		for y := range picture.Bounds().Dy() {
			for x := range picture.Bounds().Dx() {
				if r, g, b, _ := picture.At(x, y).RGBA(); uint8(r>>8) == top.R && uint8(g>>8) == top.G && uint8(b>>8) == top.B {
					extent = extent.Union(r3.NewBox(float64(x), float64(y), 0, float64(x+1), float64(y+1), 1))
				}
			}
		}
		if got, want := extent.Size().X/extent.Size().Y, math.Pow(4, math.Cos(2*yaw)); !(math.Abs(got/want-1) < 0.03) {
			t.Errorf("turned by %g, the block is %g times as wide as high", yaw, got)
		}

		tab := browsertest.Open(t, saved(t, v))
		tab.Press("#top")
		tab.Await("the block's shape on the page", func() bool {
			got := browsertest.Eval[float64](tab, fmt.Sprintf(`(() => {
				const canvas = document.querySelector("#scene"), { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
				const xs = new Set(), ys = new Set();
				for (let i = 0; i < data.length / 4; i++) {
					if ([%d, %d, %d].every((part, k) => Math.abs(data[4 * i + k] - part) < 2)) xs.add(i %% canvas.width), ys.add(Math.floor(i / canvas.width));
				}
				return xs.size / (ys.size || 1);
			})()`, top.R, top.G, top.B))
			return math.Abs(got/math.Pow(4, math.Cos(2*yaw))-1) < 0.05
		})
	}
}

// BenchmarkPageWithAMap reports the time of a frame in the browser, with 200,000 cells of which hardly any merge.
func BenchmarkPageWithAMap(b *testing.B) {
	m, rng := &problem.Map{Resolution: 0.02, Bounds: r3.NewBox(-5, -3, 0, 5, 3, 1)}, rand.New(rand.NewPCG(1, 1))
	for range 200_000 {
		m.Cells = append(m.Cells, problem.Cell{X: rng.Int32N(500) - 250, Y: rng.Int32N(300) - 150, Z: rng.Int32N(30)})
	}
	tab := browsertest.Open(b, saved(b, inMap(m, 0)))
	for name, redraw := range map[string]string{
		"still-ms": `document.querySelector("#oblique").click()`, "turning-ms": `canvas.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" }))`,
	} {
		b.ReportMetric(browsertest.Eval[float64](tab, fmt.Sprintf(`(async () => {
			const canvas = document.querySelector("#scene"), frame = () => new Promise(requestAnimationFrame), frames = 60;
			%[1]s;
			await new Promise((resolve) => setTimeout(resolve, 2000));
			const began = performance.now();
			for (let i = 0; i < frames; i++) {
				%[1]s;
				await frame();
			}
			return (performance.now() - began) / frames;
		})()`, redraw)), name)
	}
}
