package crazyserver

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/sim/crazyflie"
)

const (
	// serviceRepeats is how often the server broadcasts a call of an all/ service.
	serviceRepeats = 15
	posePeriod     = 100 * time.Millisecond
)

// commandQoS is the middleware's default under [CPP]. cflib hears no best-effort publisher.
func (b Backend) commandQoS() ros.QoS {
	if b == CPP {
		return ros.QoS{Depth: 1}
	}
	return ros.QoS{Reliable: true, Depth: setpointDepth}
}

// Face is a [Server] with Crazyswarm2's topics, services and parameters.
type Face struct {
	*Server
	node      *ros.Node
	logs      []robotLog
	nextPoses time.Duration
	collided  bool
}

// robotLog is the default topics of one robot's firmware logging.
type robotLog struct {
	name      string
	status    *ros.Publisher[msgs.Status]
	pose      *ros.Publisher[msgs.PoseStamped]
	published *msgs.Status
}

// Open offers a server on a node, whose name should be crazyflie_server. names are the robots'.
// A node lists every parameter that it takes, so [CFLib] appears as [QueryingCFLib].
func Open(node *ros.Node, names []string, s *Server) (*Face, error) {
	f := &Face{Server: s, node: node}
	memories := map[*crazyflie.Firmware]memory{}
	for i, name := range names {
		memories[s.Swarm.Crazyflies[i]] = memory{}
		status, err := ros.NewPublisher[msgs.Status](node, name+"/status", ros.Reliable)
		if err != nil {
			return nil, err
		}
		pose, err := ros.NewPublisher[msgs.PoseStamped](node, name+"/pose", ros.Reliable)
		if err != nil {
			return nil, err
		}
		f.logs = append(f.logs, robotLog{name: name, status: status, pose: pose})
	}
	for i, name := range names {
		if err := f.offer(name, i, memories); err != nil {
			return nil, err
		}
	}
	if s.config.Backend != CPP {
		for _, name := range names {
			ros.Declare(node, enabled(name), true, "", ros.ReadOnly)
		}
	} else if s.config.PayloadFirmware {
		if _, err := ros.Subscribe(node, "all/cmd_des_cable_states", CPP.commandQoS(), s.CableStates); err != nil {
			return nil, err
		}
	}
	return f, f.offer("all", All, memories) // all/emergency comes last, and so tells that the server is ready
}

// Advance also publishes the robots' logs, and reports the first collision.
func (f *Face) Advance(now time.Duration) []driver.Body {
	bodies := f.Server.Advance(now)
	header := msgs.Header{Stamp: msgs.NewTime(f.node.Now()), FrameID: "world"}
	posesDue := now >= f.nextPoses
	if posesDue {
		f.nextPoses = now + posePeriod
	}
	for i := range f.logs {
		var err error
		log := &f.logs[i]
		if status := f.Status(i); status != log.published {
			stamped := *status
			stamped.Header, log.published = msgs.Header{Stamp: header.Stamp, FrameID: log.name}, status
			err = log.status.Publish(&stamped)
		}
		if posesDue {
			err = errors.Join(err, log.pose.Publish(&msgs.PoseStamped{Header: header, Pose: f.Estimate(i).Pose}))
		}
		if err != nil {
			f.node.Log.WarnOncef("%v", err)
		}
	}
	if f.Nearest.Distance < 0 && !f.collided {
		f.collided = true
		f.node.Log.Errorf("collision of %v", f.Nearest)
	}
	return bodies
}

// memory is one robot's uploaded trajectories, by id. Only packets touch it.
type memory map[uint8][]firmware.Piece

// offer serves what the server has under one robot's name, or under all.
func (f *Face) offer(name string, robot int, memories map[*crazyflie.Firmware]memory) error {
	f.declareParameters(name, robot)
	broadcasts, commandQoS := robot == All && f.config.Backend == CPP, f.config.Backend.commandQoS()
	var err error
	if robot != All || broadcasts {
		_, err = ros.Subscribe(f.node, name+"/cmd_full_state", commandQoS, func(m *msgs.FullState) { f.FullState(robot, m) })
	}
	if robot != All {
		_, failed := ros.Subscribe(f.node, name+"/cmd_position", commandQoS, func(m *msgs.Position) {
			at := control.Motion{Position: r3.Vec{X: float64(m.X), Y: float64(m.Y), Z: float64(m.Z)}}
			f.Send(robot, func(c *crazyflie.Firmware) {
				c.FullState(control.Setpoint{Motion: at, Yaw: float64(m.Yaw) * math.Pi / 180})
			})
		})
		err = errors.Join(err, failed, relay(f, name+"/upload_trajectory", robot, msgs.UploadTrajectory, func(c *crazyflie.Firmware, r *msgs.UploadTrajectoryRequest) {
			if pieces, err := uploaded(r); err != nil {
				f.node.Log.Errorf("[%s] %v", name, err) // the reply is empty all the same
			} else {
				memories[c][r.TrajectoryID] = pieces
			}
		}))
	}
	// The stock server makes every broadcast move relative, whatever the request says.
	alwaysRelative := broadcasts && !f.config.PayloadFirmware
	return errors.Join(err,
		relay(f, name+"/takeoff", robot, msgs.Takeoff, func(c *crazyflie.Firmware, r *msgs.TakeoffRequest) {
			c.Takeoff(float64(r.Height), seconds(r.Duration))
		}),
		relay(f, name+"/land", robot, msgs.Land, func(c *crazyflie.Firmware, r *msgs.LandRequest) {
			c.Land(float64(r.Height), seconds(r.Duration))
		}),
		relay(f, name+"/go_to", robot, msgs.GoTo, func(c *crazyflie.Firmware, r *msgs.GoToRequest) {
			c.GoTo(r.Goal.Vec(), float64(r.Yaw), seconds(r.Duration), r.Relative || alwaysRelative)
		}),
		relay(f, name+"/start_trajectory", robot, msgs.StartTrajectory, func(c *crazyflie.Firmware, r *msgs.StartTrajectoryRequest) {
			if pieces := memories[c][r.TrajectoryID]; pieces != nil && r.Timescale > 0 && !r.Reversed {
				c.StartTrajectory(pieces, float64(r.Timescale), r.Relative || broadcasts)
			} else {
				f.node.Log.WarnOncef("[%s] trajectory %d is not started: it must be uploaded, and run forwards", name, r.TrajectoryID)
			}
		}),
		relay(f, name+"/notify_setpoints_stop", robot, msgs.NotifySetpointsStop, func(c *crazyflie.Firmware, _ *msgs.NotifySetpointsStopRequest) {
			c.NotifySetpointsStop()
		}),
		relay(f, name+"/arm", robot, msgs.Arm, func(c *crazyflie.Firmware, r *msgs.ArmRequest) { c.Arm(r.Arm) }),
		relay(f, name+"/emergency", robot, msgs.Empty, func(c *crazyflie.Firmware, _ *msgs.EmptyRequest) { c.Emergency() }))
}

// relay offers a service that sends a packet, and replies before that arrives.
func relay[Request, Response any](f *Face, name string, robot int, service msgs.Service[Request, Response], obey func(*crazyflie.Firmware, *Request)) error {
	return ros.Serve(f.node, name, service, func(request *Request) *Response {
		heard := map[*crazyflie.Firmware]bool{}
		for repeat := 0; repeat == 0 || robot == All && f.config.Backend == CPP && repeat < serviceRepeats; repeat++ {
			f.Send(robot, func(c *crazyflie.Firmware) {
				if !heard[c] {
					heard[c] = true
					obey(c, request)
				}
			})
		}
		return new(Response)
	})
}

func (f *Face) declareParameters(name string, robot int) {
	values := f.Parameters(max(robot, 0))
	for _, parameter := range slices.Sorted(maps.Keys(values)) {
		set := func(value float64) { f.SetParameter(robot, parameter, value) }
		if full := name + ".params." + parameter; firmware.IntegerParameter(parameter) {
			ros.Declare(f.node, full, int64(values[parameter]), "", ros.OnChange(func(value int64) { set(float64(value)) }))
		} else {
			ros.Declare(f.node, full, values[parameter], "", ros.OnChange(set))
		}
	}
}

func uploaded(r *msgs.UploadTrajectoryRequest) ([]firmware.Piece, error) {
	if int(r.PieceOffset)+len(r.Pieces) > firmware.MemoryPieces {
		return nil, fmt.Errorf("%d pieces from offset %d do not fit the memory of %d", len(r.Pieces), r.PieceOffset, firmware.MemoryPieces)
	}
	var pieces []firmware.Piece
	for _, given := range r.Pieces {
		piece := firmware.Piece{Duration: seconds(given.Duration)}
		if n := len(piece.Yaw); len(given.PolyX) != n || len(given.PolyY) != n || len(given.PolyZ) != n || len(given.PolyYaw) != n {
			return nil, fmt.Errorf("each polynomial needs %d coefficients", n)
		}
		for k := range piece.Yaw {
			piece.Position[k] = r3.Vec{X: float64(given.PolyX[k]), Y: float64(given.PolyY[k]), Z: float64(given.PolyZ[k])}
			piece.Yaw[k] = float64(given.PolyYaw[k])
		}
		pieces = append(pieces, piece)
	}
	return pieces, nil
}

func seconds(d msgs.Duration) float64 { return float64(d.Sec) + 1e-9*float64(d.Nanosec) }
