package executor

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/num/quat"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/mcap"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/planner/problem"
)

const (
	// flushPeriod is the most that a crash loses of a recording.
	flushPeriod = 500 * time.Millisecond
	// hoverPeriod thins out the poses of a team that only waits.
	hoverPeriod = 100 * time.Millisecond
	queueLength = 4096
)

// recordChange begins a recording when the team leaves its rest, and ends it when it is back.
func (e *executor) recordChange(state mission.State, cause error) {
	now := e.Now()
	if state == mission.Arming || state == mission.Loading {
		e.recorder.queue(entry{begin: true, at: now})
	}
	e.recorder.add("/pcdbcbs/state", now, &msgs.String{Data: state.String()})
	if cause != nil {
		e.recorder.add("/pcdbcbs/cause", now, &msgs.String{Data: cause.Error()})
	}
	if !state.Moving() {
		e.recorder.queue(entry{end: true})
	}
}

// recordTick records where each body is, and beside it where it should be, as frames.
func (e *executor) recordTick(at time.Time) {
	state := e.mission.State()
	if !state.Moving() || state == mission.Hovering && e.clock.now-e.recorded < hoverPeriod {
		return
	}
	header := msgs.Header{Stamp: msgs.NewTime(at), FrameID: e.frame}
	var tree msgs.TFMessage
	add := func(name string, pose msgs.Pose) {
		tree.Transforms = append(tree.Transforms, msgs.TransformStamped{Header: header, ChildFrameID: name, Transform: pose.Transform()})
	}
	for i, body := range e.bodies {
		if body.Seen && body.At > e.recorded-mission.Tick {
			add(e.names[i], msgs.NewPose(body.Position, body.Orientation))
		}
	}
	for i, target := range e.mission.Report().Targets {
		add(e.names[i]+"_setpoint", msgs.NewPose(target, quat.Number{Real: 1}))
	}
	e.recorded = e.clock.now
	e.recorder.add("/tf", at, &tree)
}

// recorder writes one MCAP file for each run, on a goroutine of its own: a slow or full disk costs
// messages, never a setpoint.
type recorder struct {
	log     *ros.Logger
	folder  string
	entries chan entry // nil records nothing
	dropped atomic.Int64

	file   *os.File
	writer *mcap.Writer       // nil between runs
	maps   []problem.Obstacle // the latest in the file
}

type entry struct {
	begin, end bool
	topic      string
	at         time.Time
	message    msgs.Message

	// Without a message, the maps among these are recorded, if they have changed.
	frame     string
	obstacles []problem.Obstacle
}

func newRecorder(node *ros.Node, folder string) (*recorder, error) {
	r := &recorder{log: node.Log, folder: folder}
	if folder == "" {
		return r, nil
	}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return nil, fmt.Errorf("the parameter recordings: %w", err)
	}
	r.entries = make(chan entry, queueLength)
	node.Go(r.run)
	return r, nil
}

// add records a message, which must not change afterwards, if a run is under way.
func (r *recorder) add(topic string, at time.Time, message msgs.Message) {
	r.queue(entry{topic: topic, at: at, message: message})
}

func (r *recorder) queue(e entry) {
	select {
	case r.entries <- e:
	default:
		r.dropped.Add(1)
	}
}

func (r *recorder) run(ctx context.Context) {
	ticker := time.NewTicker(flushPeriod)
	defer ticker.Stop()
	for {
		select {
		case e := <-r.entries:
			r.handle(e)
		case <-ticker.C:
			if r.writer != nil && errors.Join(r.writer.Flush(), r.file.Sync()) != nil {
				r.finish() // which names the error
			}
		case <-ctx.Done():
			for len(r.entries) > 0 {
				r.handle(<-r.entries)
			}
			r.finish()
			return
		}
	}
}

func (r *recorder) handle(e entry) {
	switch {
	case e.begin:
		r.finish()
		r.create()
	case e.end:
		r.finish()
	case r.writer == nil:
	case e.message == nil:
		r.writeMaps(e)
	default:
		r.writer.Write(e.topic, e.at, e.message)
	}
}

func (r *recorder) writeMaps(e entry) {
	maps := slices.DeleteFunc(slices.Clone(e.obstacles), func(o problem.Obstacle) bool { return o.Map == nil })
	if slices.Equal(maps, r.maps) {
		return
	}
	array := &msgs.MapArray{Header: msgs.Header{Stamp: msgs.NewTime(e.at), FrameID: e.frame}}
	for _, o := range maps {
		array.Maps = append(array.Maps, msgs.NewMap(o))
	}
	r.maps = maps
	r.writer.Write(e.topic, e.at, array)
}

func (r *recorder) create() {
	name := time.Now().Format("2006-01-02_15-04-05.000") + ".mcap"
	file, err := os.OpenFile(filepath.Join(r.folder, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		r.log.Errorf("this run is not recorded: %v", err)
		return
	}
	r.file, r.writer, r.maps = file, mcap.NewWriter(file), nil
	r.log.Infof("recording to %s", file.Name())
}

func (r *recorder) finish() {
	if r.writer == nil {
		return
	}
	if err := errors.Join(r.writer.Close(), r.file.Sync(), r.file.Close()); err != nil {
		r.log.Errorf("the recording %s is cut short: %v", r.file.Name(), err)
	}
	if dropped := r.dropped.Swap(0); dropped > 0 {
		r.log.Warnf("the disk was too slow for %d messages of %s", dropped, r.file.Name())
	}
	r.writer = nil
}
