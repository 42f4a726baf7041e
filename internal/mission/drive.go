package mission

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/stat"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/vec"
)

const (
	// headingTolerance is how far a wheeled robot may be turned from the start of its plan, in radians.
	headingTolerance = 0.35
	// prepareTimeout bounds arming and loading, in case a driver neither finishes nor fails.
	prepareTimeout = time.Minute
	// stopTimeout is ample for robots that cannot confirm a stop to halt by their own time-outs.
	stopTimeout = time.Second
)

// drive pilots wheeled robots. They follow the plan by themselves, and it watches.
type drive struct {
	*Mission
	ground  driver.Ground
	route   *Route
	started bool // the team was told to set off

	next     *Route // that is on its way to the robots while they drive
	optional bool   // and is not worth a stop
	changes  int    // the driver's count before it
}

func (d *drive) prepareTakeOff() error { return nil }
func (d *drive) takeOff()              {}

func (d *drive) follow(route *Route, _ float64) error {
	for i, pose := range d.team.Poses(route.plan.States[0]) {
		if !d.bodies[i].Oriented {
			return fmt.Errorf("%w: %s has no orientation; a wheeled robot needs three markers for its heading", ErrMocapLost, d.names[i])
		}
		if turn := math.Abs(wrap(vec.Heading(d.bodies[i].Orientation) - vec.Heading(pose.Orientation))); turn > headingTolerance {
			return fmt.Errorf("%w: %s is turned by %.2f rad, and %.2f rad is allowed", ErrElsewhere, d.names[i], turn, headingTolerance)
		}
	}
	d.route, d.next, d.started, d.tracking = route, nil, false, tracking{}
	d.ground.Load(route.plan)
	d.enter(Loading, nil)
	return nil
}

func (d *drive) stop(cause error) {
	if d.state != Stopping {
		d.ground.Stop()
		d.enter(Stopping, cause)
	}
}

func (d *drive) land(cause error) { d.stop(cause) }

func (d *drive) step(time.Duration) {
	switch d.state {
	case Loading:
		d.load()
	case Following:
		if d.changeOver(); d.state == Following {
			d.watch()
		}
	default:
		if d.inState() > 0 && d.status.Phase == driver.Idle || d.inState() > stopTimeout {
			d.enter(Idle, nil)
		}
	}
}

func (d *drive) load() {
	body, distance := d.farthestFrom(d.route.start())
	switch {
	case d.status.Phase == driver.Running:
		d.enter(Following, nil)
	case d.inState() > prepareTimeout:
		d.stop(fmt.Errorf("%w: the robots did not start within %v", ErrDriver, prepareTimeout))
	case d.status.Phase != driver.Loaded || d.started:
	case distance > d.settings.StartTolerance:
		d.stop(fmt.Errorf("%w: %s was moved by %.2f m during the upload", ErrElsewhere, d.names[body], distance))
	default:
		d.started = true
		d.ground.Start()
	}
}

func (d *drive) watch() {
	duration := d.route.plan.Duration()
	switch {
	case d.inState().Seconds() > duration+2*stopTimeout.Seconds():
		d.stop(fmt.Errorf("%w: the robots still run after the plan's end", ErrDriver))
	case d.status.Phase == driver.Running:
		d.track(d.route.placesAt(d.status.Elapsed.Seconds()))
		d.run.add(stat.Mean(d.tracking.errors, nil))
		d.run.Progress = min(d.status.Elapsed.Seconds()/duration, 1)
	default:
		var cause error
		if body, distance := d.farthestFrom(d.route.placesAt(duration)); distance > d.settings.MaxError {
			cause = fmt.Errorf("%w: %s ended %.2f m from its goal", ErrTracking, d.names[body], distance)
		}
		d.enter(Idle, cause)
	}
}

func wrap(angle float64) float64 { return math.Remainder(angle, 2*math.Pi) }
