package mavlink

import (
	"io"
	"math"
	"net"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/mavlink/link"
	"pcdbcbs/internal/driver/mavlink/wire"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/sim/autopilot"
	"pcdbcbs/planner/files"
)

func TestNoArmingWhileTheEstimateDisagrees(t *testing.T) {
	forBoth(t, func(t *testing.T, kind string) {
		l := newLab(t, kind)
		slip := &l.fleet.Autopilots[1].EstimateSlip
		slip.Z = 0.3
		l.wantUnfit("uav2 believes itself 0.30 m from where motion capture sees it")

		slip.Z = 0
		l.AwaitFit()
		l.Wait(time.Second)
		if err := l.Mission.TakeOff(); err != nil {
			t.Fatal(err)
		}
		slip.X = 2 // after the pre-flight checks
		l.see = func([]driver.Body) {
			if kind == autopilot.PX4 && l.fleet.Autopilots[1].Armed() { // ArduPilot is armed before a new estimate can come
				t.Fatal("it was armed")
			}
		}
		l.Await(mission.Idle)
		wantError(t, l.Mission.Report().Cause, "uav2 believes itself")
		l.wantNoneRose()
	})
}

func TestPreflightFindings(t *testing.T) {
	for want, trouble := range map[string]func(*lab){
		"uav1 has no orientation": func(l *lab) { l.see = func(b []driver.Body) { b[0].Oriented = false } },
		"uav3 believes itself turned by 20°": func(l *lab) { // its rigid body is defined askew
			l.see = func(b []driver.Body) { b[2].Orientation = quat.Number(r3.NewRotation(20*math.Pi/180, r3.Vec{X: 1})) }
		},
		"uav2 sends no heartbeat as system 2 on udpin://127.0.0.1:": func(l *lab) { l.fleet.Unreachable[1] = true },
		"uav1 reports no position estimate":                         func(l *lab) { l.team.forwardPoses = false },
		"uav3 does not pass its own pre-arm checks":                 func(l *lab) { l.fleet.Autopilots[2].Defect = "Accels inconsistent" },
	} {
		t.Run(want[:15], func(t *testing.T) {
			l := newLab(t, autopilot.ArduPilot)
			trouble(l)
			l.wantUnfit(want)
		})
	}
}

// impostor speaks for a vehicle, from its own socket.
func impostor(l *lab, system uint8) *link.Link {
	far := must(link.Open(calling(l.team.links[0]), wire.Address{System: system, Component: wire.ComponentAutopilot}))
	l.t.Cleanup(far.Close)
	l.far = append(l.far, far)
	return far
}

func TestVehiclesThatAreNotWhatTheyShouldBe(t *testing.T) {
	const fixedWing = 1
	for want, beat := range map[string]wire.Heartbeat{
		"MAV_AUTOPILOT 3 and MAV_TYPE 1": {Autopilot: wire.AutopilotArduPilot, Type: fixedWing},
		"MAV_AUTOPILOT 0 and MAV_TYPE 2": {Type: wire.TypeQuadrotor},
		"is armed already":               {Autopilot: wire.AutopilotPX4, Type: wire.TypeQuadrotor, Flags: wire.FlagArmed},
		"has not confirmed its origin":   {Autopilot: wire.AutopilotPX4, Type: wire.TypeQuadrotor},
	} {
		l := unconnectedLab(t, autopilot.PX4)
		far := impostor(l, 1)
		l.see = func([]driver.Body) { far.Broadcast(beat); drain(l.far, l.team.links) }
		l.wantUnfit(want)
	}

	l := newLab(t, autopilot.PX4)
	l.AwaitFit()
	twin := impostor(l, 2)
	l.see = func([]driver.Body) { twin.Broadcast(wire.Heartbeat{}); drain(l.far, l.team.links) }
	l.wantUnfit("uav2 is not the only system 2")
}

func TestAnOriginIsNotReplaced(t *testing.T) {
	l := unconnectedLab(t, autopilot.PX4)
	far := impostor(l, 1)
	l.see = func([]driver.Body) {
		far.Broadcast(wire.Heartbeat{Autopilot: wire.AutopilotPX4, Type: wire.TypeQuadrotor})
		for _, r := range far.Receive() {
			if _, replaced := r.Message.(wire.SetOrigin); replaced {
				t.Fatal("it was sent an origin")
			}
			if c, ok := r.Message.(wire.Command); ok && c.Action == wire.RequestMessage && c.Params[0] == 49 {
				far.Broadcast(wire.Origin{})
			}
		}
		drain(l.far, l.team.links)
	}
	l.wantUnfit("does not report its battery")
}

// ArduPilot takes an altitude of zero for none, and then resets its height every second.
func TestAnOriginIsNeverAtSeaLevel(t *testing.T) {
	l := unconnectedLab(t, autopilot.ArduPilot)
	far := impostor(l, 1)
	var given *wire.SetOrigin
	l.see = func([]driver.Body) {
		far.Broadcast(wire.Heartbeat{Autopilot: wire.AutopilotArduPilot, Type: wire.TypeQuadrotor})
		drain(l.far, l.team.links)
		for _, r := range far.Receive() {
			if origin, ok := r.Message.(wire.SetOrigin); ok {
				given = &origin
			}
		}
	}
	if l.Until("an origin", func() bool { return given != nil }); given.Place != (wire.Place{Latitude: 45e7, Longitude: 10e7, Altitude: 10}) {
		t.Errorf("got %+v", given.Place)
	}
}

func TestPosesAreNeverStaleOrRepeated(t *testing.T) {
	l := unconnectedLab(t, autopilot.PX4)
	far := impostor(l, 1)
	var sent []time.Duration
	var lag time.Duration
	l.see = func(bodies []driver.Body) {
		bodies[0].At -= lag
		far.Broadcast(wire.Heartbeat{Autopilot: wire.AutopilotPX4, Type: wire.TypeQuadrotor})
		drain(l.far, l.team.links)
		for _, r := range far.Receive() {
			if pose, ok := r.Message.(wire.VisionPosition); ok {
				sent = append(sent, time.Duration(pose.Micros)*time.Microsecond)
			}
		}
	}
	during := func(d time.Duration) int {
		l.Wait(50 * time.Millisecond)
		before := len(sent)
		l.Wait(d)
		return len(sent) - before
	}
	l.Wait(2 * time.Second)
	if n := during(4 * time.Second); n < 185 || n > 201 {
		t.Errorf("%d poses in 4 s, at 50 Hz less the drop-outs", n)
	}
	lag = 100 * time.Millisecond
	if n := during(time.Second); n > 0 {
		t.Errorf("%d late poses were forwarded", n)
	}
	lag, l.team.rate = 0, 100
	l.Wait(time.Second)
	l.fleet.Mocap.Hidden[0] = true
	if n := during(time.Second); n > 0 {
		t.Errorf("%d poses were forwarded of a hidden body", n)
	}
	if !slices.IsSorted(sent) || len(slices.Compact(slices.Clone(sent))) != len(sent) {
		t.Error("a pose was sent twice")
	}
}

// A radio network or a router puts several vehicles behind one connection.
func TestPosesAreWithheldFromVehiclesThatShareALine(t *testing.T) {
	l := unconnectedLab(t, autopilot.PX4)
	line := must(net.Dial("udp", strings.TrimPrefix(l.team.links[0].String(), "udpin://")))
	var heard []wire.Frame
	listening := make(chan struct{})
	go func() {
		defer close(listening)
		var parser wire.Parser
		for buffer := make([]byte, 300); ; {
			n, err := line.Read(buffer)
			if err != nil {
				return
			}
			heard = append(heard, parser.Feed(buffer[:n])...)
		}
	}()
	var beats int64
	l.see = func([]driver.Body) {
		// Each beats once a second, and the second one is heard as late as it can be.
		if tick := l.Now / mission.Tick % 100; tick == 1 || tick == 0 {
			beat := wire.Heartbeat{Autopilot: wire.AutopilotPX4, Type: wire.TypeQuadrotor}
			must(line.Write(wire.Frame{Sender: wire.Address{System: 2 - uint8(tick), Component: 1}, Message: beat}.Append(nil)))
			for beats++; l.team.links[0].Counts().Received < beats; {
				time.Sleep(time.Millisecond)
			}
		}
	}
	l.wantUnfit("uav1 shares its connection with system 2")
	l.team.links[0].Close()
	_ = line.SetReadDeadline(time.Now().Add(50 * time.Millisecond))
	<-listening
	_ = line.Close()
	if len(heard) == 0 || slices.ContainsFunc(heard, func(f wire.Frame) bool { return wire.ID(f.Message) == wire.ID(wire.VisionPosition{}) }) {
		t.Errorf("of %d frames on the line, some were poses", len(heard))
	}
}

// nullModem returns two serial devices that are wired to each other.
func nullModem(t *testing.T) (a, b string) {
	farA, nearA, errA := pty.Open()
	farB, nearB, errB := pty.Open()
	if errA != nil || errB != nil {
		t.Fatal(errA, errB)
	}
	go func() { _, _ = io.Copy(farA, farB) }()
	go func() { _, _ = io.Copy(farB, farA) }()
	t.Cleanup(func() { nearA.Close(); nearB.Close(); farA.Close(); farB.Close() })
	return nearA.Name(), nearB.Name()
}

func TestTakeOffWithOneKindOfLinkEach(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4)) // a serial port is read in blocking calls
	ours, theirs := nullModem(t)
	l := unconnectedLab(t, autopilot.ArduPilot, func(s *setup) {
		s.addresses = []string{"serial://" + ours + ":115200", "tcpin://:0", "udpin://:0"}
	})
	l.far = must(l.fleet.Connect([]string{"serial://" + theirs, calling(l.team.links[1]), calling(l.team.links[2])}))
	l.AwaitFit()
	l.TakeOff()
	l.Mission.Land()
	l.wantDown()
}

func TestBadSettingsAreExplained(t *testing.T) {
	device, _ := nullModem(t)
	for want, change := range map[string]func(*settings){
		"has 2 addresses; expected 1, or 3":        func(s *settings) { s.addresses = []string{"udpin://:0", "tcpin://:0"} },
		"has 2 ids, and the scene has 3":           func(s *settings) { s.systems = []int64{1, 2} },
		"gives uav2 the id 255":                    func(s *settings) { s.systems = []int64{1, 255, 3} },
		"uav1 and uav3 the same id":                func(s *settings) { s.systems = []int64{1, 2, 1} },
		`the MAVLink address "com3"`:               func(s *settings) { s.addresses = []string{"udpin://:0", "com3", "udpin://:0"} },
		"is too slow for 5980 bytes a second: use": func(s *settings) { s.addresses = []string{"serial://" + device + ":57600", "udpin://:0", "tcpin://:0"} },
	} {
		s := defaults()
		s.addresses = []string{"udpin://:0"}
		change(&s)
		_, err := newTeam(scene(), s, nil)
		wantError(t, err, want)
	}
	_, err := newTeam(must(files.LoadScene("wall_2robots_unicycle", "")), defaults(), nil)
	wantError(t, err, "has wheeled robots")

	var s settings
	wantError(t, s.setOrigin([]float64{91, 0, 0}), "mavlink.origin")
	wantError(t, s.setOrigin([]float64{math.NaN(), 0, 0}), "mavlink.origin")
	wantError(t, s.setGains([]float64{1, 2, 1}), "mavlink.ardupilot_gains")
	if err := s.setOrigin([]float64{-33.8567844, 151.213108, 4.5}); err != nil || s.origin != (wire.Place{Latitude: -338567844, Longitude: 1512131080, Altitude: 4500}) {
		t.Errorf("got %+v, %v", s.origin, err)
	}
}
