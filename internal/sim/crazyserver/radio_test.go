package crazyserver

import (
	"testing"
	"time"

	"pcdbcbs/internal/ros/rostest"
	"pcdbcbs/internal/sim/crazyflie"
	"pcdbcbs/planner/files"
)

// Three robots with poses are sent 50 setpoints a second each.
func TestAFullRadio(t *testing.T) {
	scene := rostest.Must(files.LoadScene("window_3robots_exp", ""))
	for _, c := range []struct {
		backend     Backend
		limit       float64
		least, most int           // of the 600 setpoints arrive
		delay       time.Duration // of the last, at least
	}{
		{CPP, 0, 600, 600, 0},
		{CPP, 500, 600, 600, 0},
		{CPP, 400, 390, 410, time.Second}, // none is lost, so they come ever later
		{CFLib, 1100, 597, 600, 0},
		{CFLib, 500, 460, 500, 150 * time.Millisecond}, // a subscription keeps the last ten
	} {
		s := New(Config{Problem: scene.Problem, Floor: -0.4, WholePoses: true, Backend: c.backend, PacketLimit: c.limit})
		arrived, delay := 0, time.Duration(0)
		for now := time.Duration(0); now < 4*time.Second; now += 20 * time.Millisecond {
			for robot := range 3 {
				s.stream(robot, func(*crazyflie.Firmware) { arrived, delay = arrived+1, s.now-now })
			}
			s.Advance(now + 20*time.Millisecond)
		}
		if arrived < c.least || arrived > c.most || delay < c.delay || c.delay == 0 && delay > 20*time.Millisecond {
			t.Errorf("%+v: %d arrived, the last after %v", c, arrived, delay)
		}
		if status := s.Status(0); (status.NumTxBroadcast > 0) != (c.backend == CPP) {
			t.Errorf("%+v: the status counts %d broadcasts", c, status.NumTxBroadcast)
		}
	}
}
