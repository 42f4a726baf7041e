package executor

import (
	"strings"
	"testing"

	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
)

// rehearse gives some bodies one of the simulated tracker's faults, and returns the simulator's answer.
func (l *lab) rehearse(fault string, bodies ...string) msgs.SetParametersResult {
	const stringArray = 9
	set := rostest.Must(ros.NewClient(l.user.Node, "/crazyflie_server/set_parameters", msgs.SetParameters))
	return rostest.Must(set.Call(rostest.Context(l), &msgs.SetParametersRequest{
		Parameters: []msgs.Parameter{{Name: fault, Value: msgs.ParameterValue{Type: stringArray, StringArrayValue: bodies}}},
	})).Results[0]
}

func (l *lab) awaitRefusal(words string) {
	l.Helper()
	health := rostest.Listen[msgs.DiagnosticArray](l, l.user, "/diagnostics", ros.Reliable)
	health.Find(func(m *msgs.DiagnosticArray) bool { return strings.Contains(m.Status[0].Message, words) })
	if reply := l.service("takeoff")(); reply.Success {
		l.Errorf("the team takes off although %s", words)
	}
}

func TestAFrozenPayloadIsLostOnlyInTheAir(t *testing.T) {
	t.Parallel()
	l := newLab(t, "disturbed:=false") // so that every pose on the floor is a repeat
	health := rostest.Listen[msgs.DiagnosticArray](t, l.user, "/diagnostics", ros.Reliable)
	l.takeOff()
	l.rehearse("frozen", "payload")
	l.await("landing")
	l.await("idle")
	l.executor.Console.Await(t, "(it repeats its pose bit for bit")
	health.Find(func(m *msgs.DiagnosticArray) bool {
		return m.Status[0].Values[0].Value == "idle" && strings.Contains(m.Status[5].Message, "it repeats its pose")
	})
}

func TestAPillarAtExactlyTheOriginRefusesEveryMotion(t *testing.T) {
	t.Parallel()
	l := newLab(t, "scene:=../planner/testdata/pillar.yaml")
	l.executor.Console.Await(t, "the pre-flight checks pass")
	if answer := l.rehearse("zeroed", "pilar"); answer.Successful || !strings.Contains(answer.Reason, "payload, pillar") {
		t.Errorf("a misspelt body gives %+v", answer)
	}
	l.rehearse("zeroed", "pillar")
	l.awaitRefusal("it is at exactly the origin")
	l.want(l.send(hop(), nil), ros.Aborted, "poses_lost")
}

func TestTheSimulatorRehearsesAWrongSetUp(t *testing.T) {
	t.Parallel()
	l := newLab(t, "y_up:=true", "doubled:=[cf2]")
	l.awaitRefusal("the tracker seems to have y up")
	l.executor.Console.Await(t, "has cf2 twice")
}
