package mission_test

import (
	"bytes"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/mission"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// scan is a floor of 6 x 6 m in cells of 0.04 m, which reach some layers above the true one.
func scan(scene *files.Scene, layers int32) problem.Obstacle {
	m := &problem.Map{Resolution: 0.04, Bounds: r3.NewBox(-3, -3, -1, 3, 3, 3)}
	for i := range int32(150 * 150) {
		m.Cells = append(m.Cells, problem.Cell{X: i%150 - 75, Y: i/150 - 75, Z: layers - 1})
	}
	return problem.Obstacle{Shape: problem.Mapped, Map: m, Center: r3.Vec{Z: *scene.Floor}}
}

func onScan(t *testing.T, layers int32) *idealAir {
	d := newAir(t, func(s *files.Scene, _ *mission.Settings) { s.Problem.Obstacles = []problem.Obstacle{scan(s, layers)} })
	d.Wait(time.Second)
	return d
}

func TestAScannedFloorHindersNeitherTakeOffNorLanding(t *testing.T) {
	d := onScan(t, 1)
	d.TakeOff()
	d.Mission.Land()
	d.Await(mission.Idle)
	wantError(t, onScan(t, 3).Mission.TakeOff(), mission.ErrObstructed)
}

func TestAMapGoesToTheGuardianOnce(t *testing.T) {
	d, pipe := onScan(t, 1), new(bytes.Buffer)
	writer, reader, floor := mission.NewWillWriter(pipe), mission.NewWillReader(pipe), scan(load(airScene), 1)
	for i := range 3 {
		d.Mission.SetObstacles([]problem.Obstacle{floor, {Shape: problem.Sphere, Radius: float64(i)}})
		if err := writer.Write(must(d.Mission.Will())); err != nil {
			t.Fatal(err)
		}
		if large := pipe.Len() > len(floor.Map.Cells); large != (i == 0) {
			t.Errorf("will %d has %d bytes", i, pipe.Len())
		}
		got := mission.ObstaclesOf(must(reader.Read()))
		if len(got[0].Map.Cells) != len(floor.Map.Cells) || got[1].Radius != float64(i) {
			t.Errorf("will %d has other obstacles", i)
		}
	}
}
