package export

import (
	"fmt"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// tables writes one row for each state of the plan, and one file for each body.
func tables(scene *files.Scene, plan *problem.Plan) ([]File, error) {
	table := func(body, header string, row func(step int) []float64) File {
		text := []byte("t," + header + "\n")
		for k := range plan.States {
			text = appendRow(text, append([]float64{float64(k) * plan.Dt}, row(k)...))
		}
		return File{Name: body + ".csv", Note: fmt.Sprintf("%d rows", len(plan.States)), Content: text}
	}
	var written []File
	switch team := scene.Problem.Team.(type) {
	case *problem.Multirotors:
		reference := control.NewReference(team, plan)
		at := func(k int) control.TeamSetpoint { return reference.At(float64(k) * plan.Dt) }
		for i, name := range scene.Robots {
			written = append(written, table(name, "x,y,z,vx,vy,vz,ax,ay,az,fx,fy,fz,yaw", func(k int) []float64 {
				robot := at(k).Robots[i]
				own := r3.Sub(robot.Acceleration, r3.Scale(1/team.Robots[i].Mass, robot.Cable.Force))
				return append(flatten(robot.Position, robot.Velocity, own, robot.Cable.Force), robot.Yaw)
			}))
		}
		written = append(written, table(scene.Payload, "x,y,z,vx,vy,vz,ax,ay,az", func(k int) []float64 {
			payload := at(k).Payload
			return flatten(payload.Position, payload.Velocity, payload.Acceleration)
		}))
	case *problem.Unicycles:
		for i, name := range scene.Robots {
			written = append(written, table(name, "x,y,heading,speed,turn_rate", func(k int) []float64 {
				position, action := team.Poses(plan.States[k])[i].Position, []float64{0, 0}
				if k < len(plan.Actions) {
					action = plan.Actions[k][2*i:]
				}
				return []float64{position.X, position.Y, plan.States[k][2+i], action[0], action[1]}
			}))
		}
	}
	return written, nil
}

func flatten(vectors ...r3.Vec) (values []float64) {
	for _, v := range vectors {
		values = append(values, v.X, v.Y, v.Z)
	}
	return values
}

// appendRow writes numbers in single precision, which is all that robots keep.
func appendRow(text []byte, values []float64) []byte {
	for _, value := range values {
		text = append(strconv.AppendFloat(text, value, 'g', -1, 32), ',')
	}
	text[len(text)-1] = '\n'
	return text
}
