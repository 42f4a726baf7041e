package export

import (
	"bytes"
	"context"
	"encoding/csv"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

func planned(t *testing.T, name string) (*files.Scene, *problem.Plan) {
	t.Helper()
	scene, err := files.LoadScene(name, "")
	if err != nil {
		t.Fatal(err)
	}
	result, err := planner.Solve(context.Background(), scene.Problem, planner.Options{First: true, Threads: 1, TimeLimit: time.Minute})
	if err != nil {
		t.Fatal(err)
	}
	return scene, result.Plan
}

func exported(t *testing.T, format string, scene *files.Scene, plan *problem.Plan) map[string][][]float64 {
	t.Helper()
	written, err := Files(format, scene, plan)
	if err != nil {
		t.Fatal(err)
	}
	tables := map[string][][]float64{}
	for _, file := range written[:len(written)-1] {
		records, err := csv.NewReader(bytes.NewReader(file.Content)).ReadAll() // which wants as many numbers as headings
		if err != nil {
			t.Fatal(err)
		}
		for _, record := range records[1:] {
			row := make([]float64, len(record))
			for i, text := range record {
				if row[i], err = strconv.ParseFloat(text, 64); err != nil {
					t.Fatal(err)
				}
			}
			tables[file.Name] = append(tables[file.Name], row)
		}
	}
	return tables
}

func TestTheCablesInTheTablesCarryThePayload(t *testing.T) {
	scene, plan := planned(t, "window_2robots_exp")
	team := scene.Problem.Team.(*problem.Multirotors)
	tables := exported(t, "csv", scene, plan)
	for k, payload := range tables["payload.csv"][:len(plan.Actions)] {
		want := r3.Scale(team.PayloadMass, r3.Add(vec.Of(payload[7:]), r3.Vec{Z: problem.Gravity}))
		for i, name := range scene.Robots {
			row := tables[name+".csv"][k]
			want = r3.Sub(want, vec.Of(row[10:]))
			if off := r3.Norm(r3.Sub(vec.Of(row[1:]), team.Poses(plan.States[k])[i].Position)); off > 1e-6 {
				t.Fatalf("row %d of %s is %g m off", k, name, off)
			}
		}
		if r3.Norm(want) > 2e-3 {
			t.Fatalf("row %d lacks a force of %v", k, want)
		}
	}
}

func TestPolynomialsFollowThePlan(t *testing.T) {
	scene, plan := planned(t, "window_2robots_exp")
	team := scene.Problem.Team.(*problem.Multirotors)
	for i, name := range scene.Robots {
		rows := exported(t, "crazyswarm", scene, plan)[name+".csv"]
		if len(rows) > 31 || len(rows[0]) != 33 {
			t.Fatalf("%d rows of %d numbers", len(rows), len(rows[0]))
		}
		began := 0
		for _, row := range rows {
			steps := int(math.Round(row[0] / plan.Dt))
			for k := range steps + 1 {
				var at r3.Vec
				for power := range 8 {
					at = r3.Add(at, r3.Scale(math.Pow(float64(k)*plan.Dt, float64(power)), r3.Vec{X: row[1+power], Y: row[9+power], Z: row[17+power]}))
				}
				if off := r3.Norm(r3.Sub(at, team.Poses(plan.States[began+k])[i].Position)); off > 1.01*goodFit {
					t.Fatalf("%s is %g m off at step %d", name, off, began+k)
				}
			}
			began += steps
		}
		if began != len(plan.Actions) {
			t.Errorf("the pieces last %d steps of %d", began, len(plan.Actions))
		}
	}
}

func TestNamesThatMakeNoFile(t *testing.T) {
	scene, plan := planned(t, "window_2robots_exp")
	for _, name := range []string{"lab/cf1", "CF2"} {
		scene.Robots[0] = name
		if _, err := Files("csv", scene, plan); err == nil || !strings.Contains(err.Error(), "rename") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestWheeledFiles(t *testing.T) {
	scene, plan := planned(t, "window_2robots_unicycle")
	rows := exported(t, "csv", scene, plan)["robot2.csv"]
	for k, action := range plan.Actions {
		if math.Abs(rows[k][3]-plan.States[k][3])+math.Abs(rows[k][4]-action[2])+math.Abs(rows[k][5]-action[3]) > 1e-5 {
			t.Fatalf("row %d is %v", k, rows[k])
		}
	}
	if _, err := Files("crazyswarm", scene, plan); err == nil {
		t.Error("wheeled robots got polynomials")
	}
}

func TestPiecesJoinSmoothlyWithinTheMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, steps := range []int{1, 2, 3, 30, 31, 32, 500, 6000} {
		p, rate := path{dt: 0.01}, 1+3*random.Float64()
		for k := range steps + 1 {
			phase := rate * float64(k) * p.dt
			p.points = append(p.points, r3.Vec{X: math.Cos(phase), Y: math.Cos(2 * phase), Z: 1})
		}
		pieces, _ := p.fit()
		if len(pieces) < 2 || len(pieces) > firmware.MemoryPieces {
			t.Fatalf("%d steps make %d pieces", steps, len(pieces))
		}
		for i := 1; i < len(pieces); i++ {
			end, next := pieces[i-1].At(pieces[i-1].Duration), pieces[i].At(0)
			if gap := r3.Norm(r3.Sub(end.Position, next.Position)) + r3.Norm(r3.Sub(end.Velocity, next.Velocity)); gap > 5e-3 {
				t.Errorf("%d steps: piece %d begins with a jump of %g", steps, i, gap)
			}
		}
	}
}
