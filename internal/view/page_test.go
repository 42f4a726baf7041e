package view

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/view/browsertest"
	"pcdbcbs/planner/problem"
)

func saved(t testing.TB, v View) string {
	path := filepath.Join(t.TempDir(), "page.html")
	if err := os.WriteFile(path, must(v.HTML()), 0o644); err != nil {
		t.Fatal(err)
	}
	return "file://" + path
}

func TestThePageInABrowser(t *testing.T) {
	v := driving(80)
	tab := browsertest.Open(t, saved(t, v))
	robot := func(i int) browsertest.Pixel { return tab.Find(newTeam(v.Scene).Bodies[1+i].Marks[4].Fill) }
	rod := func() float64 { return robot(0).Y - robot(1).Y }
	expectNear := func(what string, got, want float64) {
		t.Helper()
		if !(math.Abs(got-want) < 0.02*math.Abs(want)) {
			t.Errorf("%s is %g, want %g", what, got, want)
		}
	}

	tab.AwaitText("#verdict", "valid plan of 8.00 s")
	tab.Await("the plan to play", func() bool { return !strings.HasPrefix(tab.Text("#clock"), "0.00") })
	tab.Press("#top")
	tab.Click("#time", 0.001)
	tab.AwaitText("#clock", "0.00 / 8.00 s")
	start, scale := robot(0), rod()/0.5
	tab.Click(".plot", 0.5)
	tab.AwaitText(".reading", "0.25 m/s|50.0 %|0.0 mm/s|7.5 cm")
	expectNear("the way after 4 s", (robot(0).X-start.X)/scale, 1)
	tab.Screenshot("wheeled")

	tab.Click(".plot", 0.75) // clear of the pillar
	under := robot(0)
	tab.Scroll(under, -120)
	tab.Await("the zoom", func() bool { return rod() > 0.55*scale })
	expectNear("the place under the pointer", robot(0).X, under.X)
	fromAbove := rod()
	tab.Do(chromedp.DragAndDropXY(200, 500, 200, 500-60/0.35))
	expectNear("the rod after tilting by 60°", rod(), fromAbove/2)

	paused := tab.Text("#clock")
	tab.Press("#play")
	tab.Await("the plan to play again", func() bool { return tab.Text("#clock") != paused })

	// A real plan, with a run over it and with names that must stay text.
	v = planned(t, "window_3robots_exp")
	v.Scene.Problem.Name, v.Scene.Robots[0], v.Run = markup, markup, &Run{Name: "simulated"}
	for k, state := range v.Plan.States {
		drifted := r3.Add(v.Scene.Problem.Team.Anchor(state), r3.Vec{Z: -0.03})
		v.Run.Samples = append(v.Run.Samples, Sample{float64(k) * v.Plan.Dt, NewFrame(drifted, v.Scene.Problem.Team.Poses(state)), 0.03, math.NaN()})
	}
	tab.Do(chromedp.Navigate(saved(t, v)))
	tab.Click("#time", 0.3)
	tab.AwaitText(".reading", "3.0 cm")
	tab.Screenshot("flying")
	for selector, want := range map[string]string{
		"title": markup + " · pcdbcbs", "h1": markup, "img": "", "#legend li": markup + "|cf2|cf3|payload|goal|simulated",
		".chart b": "Speed|Motor use|Cable tension|Clearance|Tracking error",
	} {
		if got := tab.Text(selector); got != want {
			t.Errorf("%s reads %q, want %q", selector, got, want)
		}
	}
	if loaded := browsertest.Eval[int](tab, `performance.getEntriesByType("resource").length`); loaded > 0 {
		t.Errorf("the page loads %d other files", loaded)
	}

	v.Plan.Actions[5][0] = 9
	tab.Do(chromedp.Navigate(saved(t, v)))
	tab.AwaitText("#verdict", "invalid plan")
	tab.AwaitText("#faults", "at step 5, motor 1 of robot 1 is 9")

	tab.Do(chromedp.Navigate(saved(t, View{Scene: v.Scene})))
	tab.AwaitText("#verdict", "no plan")
	if tab.Find(anchorColour) == (browsertest.Pixel{}) {
		t.Error("the payload is not shown without a plan")
	}
}

func TestAnObstacleMovesOnThePage(t *testing.T) {
	v := driving(80)
	crate := problem.Obstacle{Center: r3.Vec{Y: 1}, Size: r3.Vec{X: 0.3, Y: 0.3, Z: 1}, Motion: &problem.Motion{Velocity: r3.Vec{X: 0.25}}}
	v.Scene.Problem.Obstacles = []problem.Obstacle{crate}
	tab := browsertest.Open(t, saved(t, v))
	tab.Press("#top")
	lead := func(along float64) (crate, robot float64) {
		tab.Click(".plot", along)
		return browsertest.Eval[float64](tab, `new Promise(requestAnimationFrame).then(() => new Promise(requestAnimationFrame)).then(() => {
			const canvas = document.querySelector("#scene"), { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
			const xs = [];
			for (let i = 0; i < data.length; i += 4) if (data[i] > 230 && data[i + 1] > 190 && data[i] - data[i + 2] > 50) xs.push(i / 4 % canvas.width);
			return xs.sort((a, b) => a - b)[xs.length >> 1];
		})`), tab.Find(newTeam(v.Scene).Bodies[1].Marks[4].Fill).X
	}
	crateBefore, robotBefore := lead(0.2)
	crateAfter, robotAfter := lead(0.7)
	if got := (crateAfter - crateBefore) / (robotAfter - robotBefore); !(math.Abs(got-1) < 0.05) {
		t.Errorf("a crate that is as fast as the team moves %g times as far", got)
	}
}
