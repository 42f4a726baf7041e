package ros

import (
	"context"
	"fmt"
	"slices"
	"time"

	"pcdbcbs/internal/ros/dds"
)

// reportMismatches warns of peers that share a name with us and still cannot talk to us, which
// DDS passes over in silence.
func (n *Node) reportMismatches(ctx context.Context) {
	const period = 500 * time.Millisecond // polled, as a large system changes in bursts
	for {
		for _, local := range n.graph.snapshot() {
			for _, remote := range n.participant.Discovered(local.Topic) {
				if reason := mismatch(local, remote); reason != "" {
					n.Log.WarnOncef("%s: %s", local.name, reason)
				}
			}
		}
		if Sleep(ctx, period) != nil {
			return
		}
	}
}

func mismatch(local *localEndpoint, remote dds.Discovered) string {
	if remote.IsWriter == (local.writer != nil) {
		return ""
	}
	sender, receiver := local.Description, remote.Description
	outcome, theSender, theReceiver := "a subscriber gets nothing", "this node", "it"
	if remote.IsWriter {
		sender, receiver = receiver, sender
		outcome, theSender, theReceiver = "nothing arrives from a publisher", "it", "this node"
	}
	var offered, wanted string
	switch {
	case sender.Type != receiver.Type && !slices.Contains(local.accepted, remote.Type):
		offered, wanted = "the type "+rosType(sender.Type), rosType(receiver.Type)
	case receiver.QoS.Reliable && !sender.QoS.Reliable:
		offered, wanted = "best-effort delivery", "reliable"
	case receiver.QoS.Latched && !sender.QoS.Latched:
		offered, wanted = "volatile durability", "transient local"
	case longer(sender.QoS.Deadline, receiver.QoS.Deadline):
		offered, wanted = limit("deadline", sender.QoS.Deadline), receiver.QoS.Deadline.String()
	case longer(sender.Lease, receiver.Lease):
		offered, wanted = limit("liveliness lease", sender.Lease), receiver.Lease.String()
	default:
		return ""
	}
	return fmt.Sprintf("%s, because %s offers %s and %s asks for %s", outcome, theSender, offered, theReceiver, wanted)
}

// longer compares durations of which zero means for ever.
func longer(offered, wanted time.Duration) bool {
	return wanted != 0 && (offered == 0 || offered > wanted)
}

func limit(name string, d time.Duration) string {
	if d == 0 {
		return "no " + name
	}
	return fmt.Sprintf("a %s of %v", name, d)
}
