// Screen_node stands between motion capture and Crazyswarm2's server, which forwards whatever it
// reads. It passes poses_raw on as poses, and renames what is no sighting. See docs/crazyflie.md.
package main

import (
	"errors"
	"sync/atomic"
	"time"

	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/node/mocap"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
)

// deadline must be no longer than the one that the server asks for, which is 10 ms as shipped.
const deadline = 4 * time.Millisecond

func main() { ros.Main("pcdbcbs_screen", start) }

func start(node *ros.Node) error {
	poses, err := ros.NewPublisher[msgs.NamedPoseArray](node, "poses", ros.QoS{Depth: 1, Deadline: deadline})
	if err != nil {
		return err
	}
	var inRun atomic.Bool
	_, noStates := ros.Subscribe(node, "pcdbcbs/state", ros.Latched, func(state *msgs.String) { inRun.Store(mission.MovingIn(state.Data)) })

	screen, began := new(sighting.Screen), time.Now()
	_, noPoses := ros.Subscribe(node, "poses_raw", ros.SensorData, func(frame *msgs.NamedPoseArray) {
		screen.InRun = inRun.Load()
		for i, body := range frame.Poses {
			if doubt := screen.Admit(body.Name, mocap.Sample(body.Pose, time.Since(began))); doubt != nil {
				frame.Poses[i].Name = sighting.Rename(body.Name, doubt)
			}
		}
		if err := poses.Publish(frame); err != nil {
			node.Log.WarnOncef("%v", err)
		}
	})
	node.Log.Infof("passing on the sightings among poses_raw as poses")
	return errors.Join(noStates, noPoses, node.CheckParameters())
}
