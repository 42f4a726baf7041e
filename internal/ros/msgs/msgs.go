// Package msgs has a Go type for every ROS 2 interface that the nodes use. The definitions in the
// repository's msgs folder are their one source.
package msgs

import "pcdbcbs/internal/ros/cdr"

//go:generate go run pcdbcbs/msgs/gen ../../../msgs .

// Type identifies a message type to other ROS 2 nodes.
type Type struct {
	Name string // such as geometry_msgs/msg/Pose
	Hash string // RIHS01_…, which Iron and later expect
}

// Message is a pointer to one of the generated types.
type Message interface {
	cdr.Value
	ROSType() Type
}

// Service pairs a request type with its response type.
type Service[Request, Response any] struct{ Request, Response Type }

// Action groups an action's three message types, and names the envelopes in which they travel.
type Action[Goal, Feedback, Result any] struct {
	SendGoalRequest, SendGoalResponse   Type
	GetResultRequest, GetResultResponse Type
	FeedbackMessage                     Type
}
