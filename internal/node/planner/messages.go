package planner

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

func timeOf(plan *problem.Plan, step int) time.Duration {
	return time.Duration(math.Round(float64(step) * plan.Dt * float64(time.Second)))
}

// pathMessage stamps each pose as if the plan began at the header's time.
func pathMessage(header msgs.Header, team problem.Team, plan *problem.Plan) msgs.Path {
	path := msgs.Path{Header: header}
	for k, state := range plan.States {
		path.Poses = append(path.Poses, msgs.PoseStamped{
			Header: msgs.Header{Stamp: msgs.NewTime(header.Stamp.Time().Add(timeOf(plan, k))), FrameID: header.FrameID},
			Pose:   msgs.NewPose(team.Anchor(state), quat.Number{Real: 1}),
		})
	}
	return path
}

// trajectoryMessage has one joint per body, with everything in the world frame. Rates are forward
// differences, like the planner's own Euler steps, and zero where the plan has no next step.
func trajectoryMessage(header msgs.Header, scene *files.Scene, plan *problem.Plan) msgs.MultiDOFJointTrajectory {
	names := kind.Names(scene)
	points := make([]msgs.MultiDOFJointTrajectoryPoint, len(plan.States))
	var later []problem.Pose
	for k, state := range slices.Backward(plan.States) {
		point := msgs.MultiDOFJointTrajectoryPoint{
			Velocities: make([]msgs.Twist, len(names)), Accelerations: make([]msgs.Twist, len(names)),
			TimeFromStart: msgs.NewDuration(timeOf(plan, k)),
		}
		poses := scene.Problem.Team.Bodies(state)
		for body, pose := range poses {
			point.Transforms = append(point.Transforms, msgs.Transform{
				Translation: msgs.Vector3(pose.Position), Rotation: msgs.NewQuaternion(pose.Orientation),
			})
			if k+1 < len(points) {
				point.Velocities[body] = velocity(pose, later[body], plan.Dt)
			}
			if k+2 < len(points) {
				now, next := point.Velocities[body], points[k+1].Velocities[body]
				point.Accelerations[body] = msgs.Twist{
					Linear: rate(now.Linear, next.Linear, plan.Dt), Angular: rate(now.Angular, next.Angular, plan.Dt),
				}
			}
		}
		points[k], later = point, poses
	}
	return msgs.MultiDOFJointTrajectory{Header: header, JointNames: names, Points: points}
}

func velocity(from, to problem.Pose, dt float64) msgs.Twist {
	turn := quat.Mul(to.Orientation, quat.Conj(from.Orientation))
	if turn.Real < 0 { // the same rotation, the short way round
		turn = quat.Scale(-1, turn)
	}
	spin := quat.Scale(2/dt, quat.Log(turn))
	return msgs.Twist{
		Linear:  rate(msgs.Vector3(from.Position), msgs.Vector3(to.Position), dt),
		Angular: msgs.Vector3{X: spin.Imag, Y: spin.Jmag, Z: spin.Kmag},
	}
}

func rate(from, to msgs.Vector3, dt float64) msgs.Vector3 {
	return msgs.Vector3(r3.Scale(1/dt, r3.Sub(r3.Vec(to), r3.Vec(from))))
}
