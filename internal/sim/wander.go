package sim

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// Walker goes from one random place in a room to the next, at a random speed, and heeds nothing.
type Walker struct {
	Position r3.Vec

	room                   r3.Box
	top                    float64 // m/s
	heading, speed, wanted float64
	target                 r3.Vec
	rand                   *rand.Rand
}

// Walkers returns one for each of a scene's obstacles that wanders, by its index. They are under way.
func Walkers(scene *files.Scene, seed uint64) map[int]*Walker {
	walkers := map[int]*Walker{}
	for i, top := range scene.Wandering {
		w := &Walker{Position: scene.Problem.Obstacles[i].Center, room: scene.Problem.Workspace, top: top, rand: rand.New(rand.NewPCG(seed, uint64(i)))}
		w.choose()
		w.heading, w.speed, walkers[i] = math.Atan2(w.target.Y-w.Position.Y, w.target.X-w.Position.X), w.wanted, w
	}
	return walkers
}

func (w *Walker) choose() {
	size := w.room.Size()
	w.target = r3.Vec{X: w.room.Min.X + size.X*w.rand.Float64(), Y: w.room.Min.Y + size.Y*w.rand.Float64(), Z: w.Position.Z}
	w.wanted = w.top * (0.5 + 0.5*w.rand.Float64())
}

// Step walks on for a short while.
func (w *Walker) Step(seconds float64) {
	const turnRate, acceleration, reached = 2, 1, 0.6 // rad/s, m/s² and m, as of a person who strolls
	if r3.Norm(r3.Sub(w.target, w.Position)) < reached*max(w.top, 1) {
		w.choose()
	}
	turn := math.Remainder(math.Atan2(w.target.Y-w.Position.Y, w.target.X-w.Position.X)-w.heading, 2*math.Pi)
	w.heading += min(max(turn, -turnRate*seconds), turnRate*seconds)
	w.speed += min(max(w.wanted-w.speed, -acceleration*seconds), acceleration*seconds)
	sin, cos := math.Sincos(w.heading)
	w.Position = r3.Add(w.Position, r3.Scale(w.speed*seconds, r3.Vec{X: cos, Y: sin}))
}

// Wander returns a scene's obstacles as they move in one run of some seconds.
func Wander(scene *files.Scene, seed uint64, duration float64) []problem.Obstacle {
	const step = 0.02 // s
	obstacles, walkers := slices.Clone(scene.Problem.Obstacles), Walkers(scene, seed)
	for _, i := range slices.Sorted(maps.Keys(walkers)) {
		motion := new(problem.Motion)
		for k := range int(duration/step) + 2 {
			motion.Path = append(motion.Path, problem.Stop{Time: float64(k) * step, Center: walkers[i].Position})
			walkers[i].Step(step)
		}
		obstacles[i].Motion = motion
	}
	return obstacles
}
