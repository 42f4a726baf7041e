package mission

import (
	"encoding/gob"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/planner/problem"
)

// codicil is a [Will] on its way between two processes of the same program.
type codicil struct {
	Will
	LegsLeft int
	OnRoute  bool

	// Unless they are as before.
	Legs      []table
	Obstacles []problem.Obstacle // in which a map that is as before is nil
	Path      *table
}

// WillWriter sends one will after another. After a change of course that takes too long for a tick.
type WillWriter struct {
	encoder   *gob.Encoder
	lastLeg   *leg
	route     *Route
	obstacles []problem.Obstacle
}

// NewWillWriter begins a stream for a [WillReader].
func NewWillWriter(w io.Writer) *WillWriter { return &WillWriter{encoder: gob.NewEncoder(w)} }

// Write sends a will. Those before it may have been left out.
func (s *WillWriter) Write(w Will) error {
	c := codicil{Will: w, LegsLeft: len(w.legs), OnRoute: w.route != nil}
	if len(w.legs) > 0 && &w.legs[len(w.legs)-1] != s.lastLeg {
		s.lastLeg = &w.legs[len(w.legs)-1]
		for _, l := range w.legs {
			c.Legs = append(c.Legs, tabulate(l))
		}
	}
	if !slices.Equal(w.obstacles, s.obstacles) {
		c.Obstacles = slices.Clone(w.obstacles)
		for i := range min(len(w.obstacles), len(s.obstacles)) {
			if w.obstacles[i].Map == s.obstacles[i].Map {
				c.Obstacles[i].Map = nil
			}
		}
		s.obstacles = w.obstacles
	}
	if w.route != nil && w.route != s.route {
		s.route, c.Path = w.route, new(tabulate(w.route.path))
	}
	return s.encoder.Encode(c)
}

// WillReader receives what a [WillWriter] sends.
type WillReader struct {
	decoder   *gob.Decoder
	legs      []leg
	route     *Route
	obstacles []problem.Obstacle
}

// NewWillReader reads a stream from its beginning.
func NewWillReader(r io.Reader) *WillReader { return &WillReader{decoder: gob.NewDecoder(r)} }

// Read waits for the next whole will.
func (s *WillReader) Read() (Will, error) {
	var c codicil
	if err := s.decoder.Decode(&c); err != nil {
		return Will{}, err
	}
	for i, o := range c.Obstacles {
		switch {
		case o.Shape != problem.Mapped:
		case o.Map == nil:
			c.Obstacles[i].Map = s.obstacles[i].Map
		default:
			_ = o.Map.Check() // indexes it now, not in an emergency
		}
	}
	if c.Obstacles != nil {
		s.obstacles = c.Obstacles
	}
	if c.Legs != nil {
		s.legs = nil
		for _, t := range c.Legs {
			s.legs = append(s.legs, leg{t.Duration, t.at})
		}
	}
	if c.Path != nil {
		s.route = &Route{path: leg{c.Path.Duration, c.Path.at}}
	}
	c.legs, c.obstacles = s.legs[len(s.legs)-c.LegsLeft:], s.obstacles
	if c.OnRoute {
		c.route = s.route
	}
	return c.Will, nil
}

// table is a leg as evenly spaced setpoints, the first and the last at its ends.
type table struct {
	Duration  float64
	Setpoints []driver.Setpoint
}

func tabulate(l leg) table {
	const spacing = 0.02 // s; at 4 m/s², a chord then misses the path by 0.2 mm
	t, steps := table{Duration: l.duration}, int(l.duration/spacing)+1
	for k := range steps {
		t.Setpoints = append(t.Setpoints, l.at(l.duration*float64(k)/float64(steps)))
	}
	t.Setpoints = append(t.Setpoints, l.end())
	return t
}

func (t table) at(time float64) driver.Setpoint {
	last := len(t.Setpoints) - 1
	if time >= t.Duration {
		return clone(t.Setpoints[last])
	}
	step, s := math.Modf(time / t.Duration * float64(last))
	now, next := clone(t.Setpoints[int(step)]), t.Setpoints[min(int(step)+1, last)]
	blend := func(v *r3.Vec, to r3.Vec) { *v = vec.Between(*v, to, s) }
	ahead := motions(&next)
	for i, body := range motions(&now) {
		blend(&body.Position, ahead[i].Position)
		blend(&body.Velocity, ahead[i].Velocity)
		blend(&body.Acceleration, ahead[i].Acceleration)
	}
	for i, to := range next.Robots {
		robot := &now.Robots[i]
		blend(&robot.Rates, to.Rates)
		blend(&robot.Force, to.Force)
		blend(&robot.CableRate, to.CableRate)
		robot.Yaw = wrap(robot.Yaw + s*wrap(to.Yaw-robot.Yaw))
	}
	return now
}
