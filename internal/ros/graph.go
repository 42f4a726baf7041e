package ros

import (
	"fmt"
	"slices"
	"sync"

	"pcdbcbs/internal/ros/cdr"
	"pcdbcbs/internal/ros/dds"
	"pcdbcbs/internal/ros/msgs"
)

// graph tells other nodes that this one exists and which endpoints are its own.
type graph struct {
	mutex     sync.Mutex
	endpoints []*localEndpoint
	writer    *dds.Writer
	distro    string
}

// localEndpoint is one of the node's readers or writers.
type localEndpoint struct {
	dds.Description
	name     string   // the ROS name of its topic or service
	accepted []string // further DDS types that its owner can switch to
	writer   *dds.Writer
	reader   *dds.Reader
}

func describe(name, ddsTopic string, t msgs.Type, qos QoS, userData string) *localEndpoint {
	return &localEndpoint{name: name, Description: dds.Description{
		Topic: ddsTopic, Type: ddsType(t.Name), QoS: qos, UserData: userData + "typehash=" + t.Hash + ";",
	}}
}

func (n *Node) joinGraph(distro string) (err error) {
	const topic = "ros_discovery_info"
	qos := Latched
	if distro == "" {
		qos.Depth = 2 // one sample of each form
	}
	n.graph.distro = distro
	n.graph.writer, err = n.participant.NewWriter(
		describe(topic, topic, new(msgs.ParticipantEntitiesInfo).ROSType(), qos, "").Description)
	return err
}

func (n *Node) openWriter(e *localEndpoint) (err error) {
	if e.writer, err = n.participant.NewWriter(e.Description); err != nil {
		return fmt.Errorf("%s: %w", e.name, err)
	}
	return n.changeGraph(func(all []*localEndpoint) []*localEndpoint { return append(all, e) })
}

func (n *Node) openReader(e *localEndpoint) (err error) {
	if e.reader, err = n.participant.NewReader(e.Description); err != nil {
		return fmt.Errorf("%s: %w", e.name, err)
	}
	return n.changeGraph(func(all []*localEndpoint) []*localEndpoint { return append(all, e) })
}

func (n *Node) closeReader(e *localEndpoint) error {
	e.reader.Close()
	return n.changeGraph(func(all []*localEndpoint) []*localEndpoint {
		return slices.DeleteFunc(all, func(other *localEndpoint) bool { return other == e })
	})
}

func (g *graph) snapshot() []*localEndpoint {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return slices.Clone(g.endpoints)
}

func (n *Node) changeGraph(change func([]*localEndpoint) []*localEndpoint) error {
	g := &n.graph
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.endpoints = change(g.endpoints)

	self := msgs.NodeEntitiesInfo{NodeNamespace: n.names.namespace, NodeName: n.names.node + n.names.suffix}
	for _, e := range g.endpoints {
		if e.writer != nil {
			self.WriterGidSeq = append(self.WriterGidSeq, msgs.Gid{Data: e.writer.GUID()})
		} else {
			self.ReaderGidSeq = append(self.ReaderGidSeq, msgs.Gid{Data: e.reader.GUID()})
		}
	}
	for _, payload := range announcements(g.distro, msgs.Gid{Data: n.participant.GUID()}, self) {
		if _, err := g.writer.Write(payload, dds.Identity{}); err != nil {
			return fmt.Errorf("announcing the node: %w", err)
		}
	}
	return nil
}

// announcements returns the payloads that describe a participant with one node. Identifiers have
// 24 bytes up to Humble and 16 since, under one type name, so without a known distribution both
// forms go out.
func announcements(distro string, participant msgs.Gid, node msgs.NodeEntitiesInfo) [][]byte {
	info := msgs.ParticipantEntitiesInfo{Gid: participant, NodeEntitiesInfoSeq: []msgs.NodeEntitiesInfo{node}}
	wide := cdr.Marshal(&wideEntitiesInfo{info})
	switch distro {
	case "foxy", "galactic", "humble":
		return [][]byte{wide}
	case "":
		// Newer peers find no nodes in the wide form. Humble finds none in the narrow form if its
		// first node has an empty namespace; the leading _ hides that node from everyone else.
		info.NodeEntitiesInfoSeq = []msgs.NodeEntitiesInfo{{NodeName: "_" + node.NodeName}, node}
		return [][]byte{wide, cdr.Marshal(&info)}
	default:
		return [][]byte{cdr.Marshal(&info)}
	}
}

// wideEntitiesInfo encodes with Humble's 24-byte identifiers. It is never decoded.
type wideEntitiesInfo struct{ msgs.ParticipantEntitiesInfo }

func (w *wideEntitiesInfo) Code(c *cdr.Codec) {
	wide := func(c *cdr.Codec, gid *msgs.Gid) {
		gid.Code(c)
		cdr.Array(c, make([]byte, 8), cdr.Number)
	}
	wide(c, &w.Gid)
	cdr.Sequence(c, &w.NodeEntitiesInfoSeq, 1, func(c *cdr.Codec, node *msgs.NodeEntitiesInfo) {
		cdr.Text(c, &node.NodeNamespace)
		cdr.Text(c, &node.NodeName)
		cdr.Sequence(c, &node.ReaderGidSeq, 1, wide)
		cdr.Sequence(c, &node.WriterGidSeq, 1, wide)
	})
}
