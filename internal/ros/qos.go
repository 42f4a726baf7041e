package ros

import (
	"time"

	"pcdbcbs/internal/ros/dds"
)

// QoS is a topic's quality of service. Start from one of the profiles.
type QoS = dds.QoS

// ROS 2's usual profiles.
var (
	Reliable   = QoS{Reliable: true, Depth: 10}
	SensorData = QoS{Depth: 5} // a subscription with it matches every publisher
	Latched    = QoS{Reliable: true, Latched: true, Depth: 1}
)

var (
	serviceQoS = QoS{Reliable: true, Depth: 1000} // deep, as a lost request is never sent again
	eventsQoS  = QoS{Reliable: true, Depth: 1000}
	rosoutQoS  = QoS{Reliable: true, Latched: true, Depth: 1000, Lifespan: 10 * time.Second}
)
