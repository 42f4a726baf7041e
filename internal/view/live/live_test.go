package live

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/view/browsertest"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// puppet is a team whose every answer the test gives.
type puppet struct {
	scene *files.Scene
	goals chan Goal
	plans chan *problem.Plan // nil ends the planning, which fails if there was no plan

	mutex    sync.Mutex
	now      Observation
	commands []Command
}

func (p *puppet) change(change func(*Observation)) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	change(&p.now)
}

func (p *puppet) Observe() (now Observation) {
	p.change(func(o *Observation) { now = *o })
	return now
}

func (p *puppet) Plan(ctx context.Context, goal Goal, better func(*problem.Plan)) (best *problem.Plan, _ error) {
	p.goals <- goal
	for {
		select {
		case plan := <-p.plans:
			switch {
			case plan != nil:
				best = plan
				better(plan)
			case best == nil:
				return nil, errors.New("the goal is in <b>the wall</b>")
			default:
				p.change(func(o *Observation) { o.Plan = best })
				return best, nil
			}
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func (p *puppet) Do(_ context.Context, command Command) error {
	p.change(func(*Observation) { p.commands = append(p.commands, command) })
	if command == Land {
		return errors.New("not now")
	}
	return nil
}

func (p *puppet) heard() (commands []Command) {
	p.change(func(*Observation) { commands = slices.Clone(p.commands) })
	return commands
}

// standing is a plan that stays at the start for some steps.
func (p *puppet) standing(steps int) *problem.Plan {
	team := p.scene.Problem.Team
	return &problem.Plan{
		Dt: team.TimeStep(), States: slices.Repeat([][]float64{p.scene.Problem.Start}, steps+1),
		Actions: slices.Repeat([][]float64{make([]float64, team.ActionSize())}, steps),
	}
}

func serve(t *testing.T) (_ *puppet, _ *Server, stop func()) {
	scene, err := files.LoadScene("window_3robots_exp", "")
	if err != nil {
		t.Fatal(err)
	}
	team, start := scene.Problem.Team, scene.Problem.Start
	p := &puppet{scene: scene, goals: make(chan Goal, 9), plans: make(chan *problem.Plan), now: Observation{
		State: "hovering", Obstacles: scene.Problem.Obstacles, AutoExecute: new(false),
		Bodies: append(team.Poses(start), problem.Pose{Position: team.Anchor(start)}),
	}}
	server, err := Listen(0, scene, p)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	var serving sync.WaitGroup
	serving.Go(func() {
		if err := server.Serve(ctx); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(serving.Wait)
	return p, server, cancel
}

func TestOnlyThePageItselfIsServed(t *testing.T) {
	team, server, _ := serve(t)
	own := server.listener.Addr().String()
	if !server.listener.Addr().(*net.TCPAddr).IP.IsLoopback() {
		t.Errorf("the server listens on %s", own)
	}
	for _, c := range []struct {
		request, host, origin, body string
		want                        int
	}{
		{"GET ", own, "", "", http.StatusOK},
		{"GET ", "localhost:9000", "", "", http.StatusOK},
		{"POST stop", own, "http://" + own, "", http.StatusOK},
		{"POST land", "[::1]:9000", "http://[::1]:9000", "", http.StatusConflict},

		{"GET ", "other.test", "", "", http.StatusForbidden},
		{"GET events", "localhost.other.test", "", "", http.StatusForbidden},
		{"GET events", own, "http://other.test", "", http.StatusForbidden},
		{"POST execute", "other.test", "http://other.test", "", http.StatusForbidden},
		{"POST execute", own, "http://other.test", "", http.StatusForbidden},
		{"POST execute", own, "http://127.0.0.1:1", "", http.StatusForbidden},
		{"POST execute", own, "null", "", http.StatusForbidden},
		{"POST goal", own, "", `{"x":1,"y":0}`, http.StatusForbidden},
		{"GET execute", own, "", "", http.StatusMethodNotAllowed},

		{"POST fly", own, "http://" + own, "", http.StatusNotFound},
		{"POST goal", own, "http://" + own, `{"x":1}`, http.StatusBadRequest},
		{"POST goal", own, "http://" + own, `{"x":1,"y":null}`, http.StatusBadRequest},
		{"POST goal", own, "http://" + own, `{"x":1,"y":1e999}`, http.StatusBadRequest},
		{"POST goal", own, "http://" + own, `{"x":1,"y":0,"height":1}`, http.StatusBadRequest},
		{"POST goal", own, "http://" + own, strings.Repeat(" ", 2000) + `{"x":1,"y":0}`, http.StatusBadRequest},
	} {
		method, path, _ := strings.Cut(c.request, " ")
		request, _ := http.NewRequestWithContext(t.Context(), method, server.URL()+path, strings.NewReader(c.body))
		if request.Host = c.host; c.origin != "" {
			request.Header.Set("Origin", c.origin)
		}
		reply, err := (&http.Client{Transport: &http.Transport{DisableKeepAlives: true}}).Do(request)
		if err != nil {
			t.Fatal(err)
		}
		_ = reply.Body.Close()
		if reply.StatusCode != c.want || !strings.Contains(reply.Header.Get("Content-Security-Policy"), "frame-ancestors 'none'") {
			t.Errorf("%v got %s with %v", c, reply.Status, reply.Header)
		}
	}
	if got := team.heard(); !slices.Equal(got, []Command{Stop, Land}) || len(team.goals) > 0 {
		t.Errorf("the team heard %v, and %d goals", got, len(team.goals))
	}
}

func TestTheLivePageInABrowser(t *testing.T) {
	team, server, stop := serve(t)
	expectCommands := func(tab *browsertest.Tab, want ...Command) {
		t.Helper()
		tab.Await(fmt.Sprint("the commands ", want), func() bool { return slices.Equal(team.heard(), want) })
		team.change(func(*Observation) { team.commands = nil })
	}

	// Another site that is open in the same browser commands nothing.
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<!doctype html>") }))
	defer other.Close()
	tab := browsertest.Open(t, other.URL)
	browsertest.Eval[bool](tab, fmt.Sprintf(`fetch(%q, { method: "POST", mode: "no-cors" }).then(() => true, () => true)`, server.URL()+"execute"))
	expectCommands(tab)

	// Neither a drag nor a click beside the floor sets a goal. From above, a click on the payload
	// asks for the place where it is.
	tab.Do(chromedp.Navigate(server.URL()))
	tab.AwaitText("#verdict", "hovering")
	tab.Do(chromedp.DragAndDropXY(400, 300, 430, 340), chromedp.MouseClickXY(1000, 20))
	tab.Press("#top")
	tab.Do(chromedp.MouseClickXY(400, 120))
	payload := tab.Find("#1f2937")
	tab.Do(chromedp.MouseClickXY(payload.X, payload.Y))
	tab.AwaitText("#progress", "Planning")
	if goal := <-team.goals; math.Hypot(goal.X+1, goal.Y) > 0.025 || goal.Z != nil || len(team.goals) > 0 {
		t.Errorf("the goal is %+v, and %d more follow", goal, len(team.goals))
	}
	team.plans <- nil
	tab.AwaitText("#refusal", "No plan: the goal is in <b>the wall</b>")

	// A click too near the workspace's edge, at y = 0.6, leaves room for the robot that is 0.27 m to that side.
	metre := (payload.Y - tab.Find("#00446a").Y) / 0.27
	tab.Do(chromedp.MouseClickXY(payload.X, payload.Y-0.5*metre))
	tab.AwaitText("#progress", "Planning")
	if goal := <-team.goals; math.Hypot(goal.X+1, goal.Y-0.28) > 0.025 {
		t.Errorf("the goal at the edge is %+v", goal)
	}
	team.plans <- nil
	tab.AwaitText("#refusal", "No plan")

	tab.Do(chromedp.SendKeys(chromedp.CSS("#z"), "0"), chromedp.SendKeys(chromedp.CSS("#turn"), "90"+kb.Enter))
	tab.AwaitText("#progress", "Planning")
	if goal := <-team.goals; goal.Z == nil || *goal.Z != 0 || goal.Yaw != math.Pi/2 {
		t.Errorf("the typed goal is %+v", goal)
	}
	team.plans <- team.standing(30)
	tab.AwaitText("#clock", "/ 0.30 s")
	team.plans <- team.standing(20)
	tab.AwaitText("#plans li", "0.30 s|0.20 s")
	tab.Press("#execute")
	tab.AwaitText("#refusal", "execute is refused: the planner is still at work")
	tab.Do(chromedp.KeyEvent(kb.Escape))
	expectCommands(tab, Stop, Manual, Stop)
	team.plans <- nil
	tab.AwaitText("#progress", " s.")

	for _, command := range []Command{Execute, Stop, TakeOff, Automatic, Land} {
		tab.Press("#" + string(command))
		expectCommands(tab, command)
	}
	tab.AwaitText("#refusal", "land is refused: not now")
	browsertest.Eval[bool](tab, `{ const button = document.querySelector("#emergency"); button.click(); button.click(); true }`)
	expectCommands(tab, Emergency)

	// After a goal without a plan, the executor still holds the plan to the goal before.
	tab.Press("#plan")
	team.plans <- nil
	tab.AwaitText("#refusal", "No plan")
	team.change(func(o *Observation) {
		o.Warnings = []string{"no plan (code): the goal is in <b>the wall</b>", "<i>tight</i>"}
	})
	tab.Await("the one warning that is news", func() bool { return tab.Text("#warnings") == "<i>tight</i>" })
	tab.Press("#execute")
	tab.AwaitText("#refusal", "there is no plan to the latest goal")
	expectCommands(tab)

	// A plan that someone else asked for is the one that Execute would follow, so it is shown.
	team.change(func(o *Observation) { o.Plan, o.State, o.Notice = team.standing(50), "landing", "a battery is low" })
	tab.AwaitText("#clock", "/ 0.50 s")
	tab.AwaitText("#verdict, #notice", "landing|a battery is low")

	// The floor grows for a plan that leaves it.
	before, model := tab.Find("#00446a"), team.scene.Problem
	far := team.standing(40)
	far.States[40] = model.Team.Place(model.Goal, r3.Vec{X: 4.5}, 0)
	team.change(func(o *Observation) { o.Plan = far })
	tab.AwaitText("#clock", "/ 0.40 s")
	tab.Await("a wider floor", func() bool { return tab.Find("#00446a").X < before.X-10 })

	stop()
	tab.AwaitText("#verdict", "disconnected")
}
