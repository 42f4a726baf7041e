package autopilot

import (
	"fmt"
	"math"
	"net"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/mavlink/link"
	"pcdbcbs/internal/driver/mavlink/wire"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// bench is one vehicle on a long, slack cable, and a ground station that does only what it is told.
type bench struct {
	*Fleet
	*Autopilot
	t      *testing.T
	poses  bool
	beats  bool
	target *wire.PositionTarget
}

func newBench(t *testing.T, kind string) *bench {
	p, err := files.LoadProblem("window_3robots_heavy", "")
	if err != nil {
		t.Fatal(err)
	}
	team := p.Team.(*problem.Multirotors)
	team.Robots, team.Robots[0].CableLength = team.Robots[:1], 100
	f := NewFleet(aerial.NewWorld(team, 0, aerial.Disturbances{}, 1), kind)
	f.Ground(r3.Vec{}, []r3.Vec{{}})
	return &bench{Fleet: f, Autopilot: f.Autopilots[0], t: t, poses: true, beats: true}
}

func (b *bench) hear(m wire.Message) { b.receive(wire.Frame{Message: m}) }

func (b *bench) wait(seconds float64) {
	for tick := range int(seconds / aerial.Tick) {
		if tick%20 == 0 {
			if at := b.Robots[0].Position; b.poses {
				b.hear(wire.VisionPosition{Position: toNED(at), Yaw: b.trueBearing()})
			}
			if b.beats {
				b.hear(wire.Heartbeat{Type: wire.TypeGroundStation})
			}
			if b.target != nil {
				b.hear(*b.target)
			}
		}
		b.Fleet.step()
	}
}

func (b *bench) trueBearing() float32 {
	nose := r3.Rotation(b.Robots[0].Attitude).Rotate(r3.Vec{X: 1})
	return float32(math.Atan2(nose.X, nose.Y))
}

func (b *bench) aim(position, velocity [3]float32) {
	b.target = &wire.PositionTarget{Position: position, Velocity: velocity, Yaw: math.Pi / 2, Frame: wire.FrameLocalNED, Ignore: wire.IgnoreYawRate}
}

// want gives a command, and checks the answer and a part of what the autopilot says.
func (b *bench) want(result wire.Result, words string, action wire.Action, params ...float32) {
	b.t.Helper()
	c := wire.Command{Action: action}
	copy(c.Params[:], params)
	b.hear(c)
	var said string
	for _, m := range b.outbox {
		if chunk, ok := m.(wire.StatusText); ok {
			said += string(chunk.Text[:])
		}
	}
	if ack := b.outbox[len(b.outbox)-1].(wire.CommandAck); ack.Result != result || !strings.Contains(said, words) {
		b.t.Fatalf("command %d %v: %v, saying %q", action, params, ack.Result, said)
	}
	b.outbox = nil
}

func (b *bench) check(what string, holds bool) {
	b.t.Helper()
	if !holds {
		b.t.Fatalf("at %.1f s, not so: %s (at %.2f, in mode %d, armed: %v)", b.now, what, b.Robots[0].Position, b.mode, b.armed)
	}
}

func (b *bench) height() float64 { return b.Robots[0].Position.Z - b.Robots[0].Height }

// hovering returns a vehicle that holds a target 2 m up.
func hovering(t *testing.T, kind string) *bench {
	b := newBench(t, kind)
	b.Robots[0].Position.Z = 2
	b.aim([3]float32{0, 0, -2}, [3]float32{})
	b.wakeInFlight(&b.Robots[0], targetOf(*b.target))
	b.wait(2)
	return b
}

func TestPX4sWayUpAndDown(t *testing.T) {
	b := newBench(t, PX4)
	b.want(wire.TemporarilyRejected, "No valid local position", wire.Arm, 1)
	b.wait(2)
	b.want(wire.Accepted, "", wire.SetMode, 1, 6)
	b.want(wire.TemporarilyRejected, "No offboard signal", wire.Arm, 1)
	b.want(wire.Failed, "", wire.SetInterval, 0, 2e5)

	b.aim([3]float32{}, [3]float32{})
	b.wait(1.1)
	b.want(wire.Accepted, "", wire.Arm, 1)
	b.wait(10.1)
	b.check("it disarms when it is left on the ground", !b.armed && b.height() == 0)

	b.want(wire.Accepted, "", wire.Arm, 1)
	b.aim([3]float32{1, 0, -2}, [3]float32{})
	b.wait(12)
	b.check("it flies to the north", r3.Norm(r3.Sub(b.Robots[0].Position, r3.Vec{Y: 1, Z: 2})) < 0.1)

	b.aim([3]float32{1, 0, 0.3}, [3]float32{})
	b.wait(20)
	b.check("a position below the floor is no landing", b.height() < 0.01 && !b.landed)
	b.want(wire.TemporarilyRejected, "not landed", wire.Arm, 0)
	b.want(wire.Accepted, "", wire.SetMode, 1, 4, 6)
	b.wait(3.5)
	b.check("it lands and disarms", !b.armed)
	b.want(wire.TemporarilyRejected, "Mode not suitable", wire.Arm, 1)
}

func TestPX4LandsASecondAfterItsLastSetpoint(t *testing.T) {
	b := hovering(t, PX4)
	b.target = nil
	b.wait(0.9)
	b.check("it is still in Offboard", b.mode == guided)
	b.wait(0.2)
	b.check("it lands", b.mode == landing)
	b.want(wire.TemporarilyRejected, "", wire.SetMode, 1, 6)
	b.aim([3]float32{0, 0, -2}, [3]float32{})
	b.wait(0.1)
	b.check("it is back in Offboard when setpoints return", b.mode == guided)
}

func TestPX4HoldsBeforeAFailsafe(t *testing.T) {
	b := hovering(t, PX4)
	b.Parameters["COM_FAIL_ACT_T"] = 5
	b.Failsafe("Radio")
	setpoints := b.target
	b.target = nil
	b.wait(4.9)
	b.target = setpoints
	b.check("it holds, even without setpoints", b.mode == holding && b.Robots[0].Position.Z > 1.95)
	b.wait(1.1)
	b.check("it lands, whatever the setpoints", b.mode == landing && b.Robots[0].Position.Z < 1.6)
}

func TestArduPilotsWayUpAndDown(t *testing.T) {
	b := newBench(t, ArduPilot)
	b.want(wire.Accepted, "", wire.SetMode, 1, 4)
	b.hear(wire.SetOrigin{System: 1}) // too early
	b.wait(5)
	b.want(wire.Failed, "Need Position Estimate", wire.Arm, 1)
	b.hear(wire.SetOrigin{System: 1})
	b.wait(2)
	b.want(wire.Failed, "", wire.TakeOff, 0, 0, 0, 0, 0, 0, 1)
	b.want(wire.Accepted, "", wire.Arm, 1)

	b.aim([3]float32{0, 0, -1}, [3]float32{0, 0, -1})
	b.want(wire.Accepted, "", wire.TakeOff, 0, 0, 0, 0, 0, 0, 1)
	b.wait(4)
	b.check("setpoints cancel a take-off, and do not lift it", b.height() == 0)

	b.target = nil
	b.want(wire.Accepted, "", wire.TakeOff, 0, 0, 0, 0, 0, 0, 1)
	b.wait(7)
	b.check("it takes off", math.Abs(b.height()-1) < 0.05)
	b.want(wire.Failed, "", wire.TakeOff, 0, 0, 0, 0, 0, 0, 2)
	b.want(wire.Failed, "", wire.Arm, 0)
	b.want(wire.Accepted, "", wire.SetMode, 1, 9)
	b.wait(6)
	b.check("it lands and disarms", !b.armed && b.height() < 0.01)
}

func TestArduPilotFliesOnUntilItsTimeOuts(t *testing.T) {
	b := hovering(t, ArduPilot)
	b.aim([3]float32{0, 0, -2}, [3]float32{0, 1, 0})
	b.wait(0.02)
	b.target = nil
	b.wait(8)
	b.check("the last velocity lasts for GUID_TIMEOUT", math.Abs(b.Robots[0].Position.X-0.5) < 0.05 && b.mode == guided)
	b.beats = false
	b.wait(0.9)
	b.check("it is still in Guided", b.mode == guided)
	b.wait(0.5)
	b.check("it lands without a ground station", b.mode == landing)
	b.want(wire.Accepted, "", wire.SetMode, 1, 9)
	b.wait(3.5)
	b.check("it pauses first, even if it is told to land", b.Robots[0].Position.Z > 1.95)
	b.wait(2)
	b.check("it descends", b.Robots[0].Position.Z < 1.5)
}

func TestArduPilotTakesAnyBatteryForFull(t *testing.T) {
	b := newBench(t, ArduPilot)
	b.Charge = 50
	b.wait(0.1)
	b.Charge = 20
	b.check("it reports what is left of a full one", b.firmware.charge() == 70)
}

func TestASteadyAccelerationIsAForceOnlyToPX4(t *testing.T) {
	for kind, want := range map[string]float64{PX4: 0, ArduPilot: 0.5} {
		b := hovering(t, kind)
		b.target.Acceleration[1] = 1
		b.wait(40) // PX4's integral cancels it, while ArduPilot's path stays aside
		b.check(kind+" ends where it should", math.Abs(b.Robots[0].Position.X-want) < 0.02)
	}
}

func TestWithoutPosesBothLand(t *testing.T) {
	for _, kind := range []string{PX4, ArduPilot} {
		b := hovering(t, kind)
		b.poses = false
		b.wait(b.reckoningTime + 0.1)
		b.check(kind+" lands", b.mode == landing)
		b.wait(12)
		b.check(kind+" has disarmed", !b.armed && b.height() < 0.01)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestPX4AnswersOnlyThePortThatCalledFirst(t *testing.T) {
	b := newBench(t, PX4)
	vehicle := must(b.Connect([]string{"udpin://:0"}))[0]
	defer vehicle.Close()
	free := must(net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}))
	roaming := strings.Replace(vehicle.String(), "udpin", "udpout", 1)
	fixed := fmt.Sprint(roaming, "?local=", free.LocalAddr().(*net.UDPAddr).Port)
	stranger := must(link.Open(roaming, wire.Address{}))
	defer stranger.Close()
	must(0, free.Close())

	for range 2 { // a ground station that is restarted
		station := must(link.Open(fixed, wire.Address{}))
		for ; station.Counts().Received < 5; time.Sleep(time.Millisecond) {
			if station.Broadcast(wire.Heartbeat{}); station.Counts().Received > 0 {
				stranger.Broadcast(wire.Heartbeat{})
			}
			b.Advance(time.Duration((b.Time() + 0.5) * float64(time.Second)))
			b.check("it answers in the end", b.now < 1e4)
		}
		station.Close()
	}
	b.check("another port gets no answer", stranger.Counts().Sent > 0 && stranger.Counts().Received == 0)
}
