package mavlink

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/mavlink/offboard"
	"pcdbcbs/internal/driver/mavlink/wire"
	"pcdbcbs/internal/ros"
	"pcdbcbs/planner/files"
)

type settings struct {
	addresses    []string
	systems      []int64
	rate         float64 // of poses and of setpoints, Hz
	forwardPoses bool
	origin       wire.Place
	gains        offboard.Gains

	linkTimeout     time.Duration
	maxDisagreement float64 // m
	start, land     batteryLimit
	cells           int64 // of each battery; 0 is as few as its voltage allows
}

func defaults() settings {
	return settings{
		addresses: []string{"udpin://127.0.0.1:14540"}, rate: 50, forwardPoses: true, gains: offboard.StockGains(),
		origin:      wire.Place{Latitude: 45e7, Longitude: 10e7},
		linkTimeout: 500 * time.Millisecond, maxDisagreement: 0.1,
		start: batteryLimit{40, 3.75}, land: batteryLimit{20, 3.5},
	}
}

// Open declares the driver's parameters on the executor's node and opens its links. The vehicles
// need not be switched on yet.
func Open(node *ros.Node, scene *files.Scene) (driver.Driver, error) {
	s := defaults()
	declare(node, &s.addresses, "links", "One address for the whole team, or one for each vehicle.")
	declare(node, &s.systems, "system_ids", "Each vehicle's MAVLink system id; by default 1, 2 and so on.")
	declare(node, &s.rate, "rate", "Poses and setpoints per second.", ros.Between(30, 100.0))
	declare(node, &s.forwardPoses, "forward_poses", "Send each vehicle its pose from motion capture.")
	declare(node, &s.maxDisagreement, "max_disagreement",
		"The distance between a vehicle's estimate and motion capture above which it is not armed, in metres.", ros.Between(0.01, 1.0))
	declare(node, &s.start.charge, "start_charge", "The charge below which the team does not take off, in percent.", ros.Between[int64](0, 100))
	declare(node, &s.land.charge, "land_charge", "The charge below which the team lands, in percent.", ros.Between[int64](0, 100))
	declare(node, &s.start.volts, "start_voltage", "The voltage of a cell at rest below which the team does not take off.", ros.Between(0, 4.2))
	declare(node, &s.land.volts, "land_voltage", "The voltage of a cell under load below which the team lands.", ros.Between(0, 4.2))
	declare(node, &s.cells, "cells", "The cells in series in each battery; 0 tells them from its voltage.", ros.Between[int64](0, 14))

	timeout := s.linkTimeout.Seconds()
	origin := []float64{float64(s.origin.Latitude) / 1e7, float64(s.origin.Longitude) / 1e7, float64(s.origin.Altitude) / 1e3}
	gains := []float64{s.gains.Position, s.gains.P, s.gains.I, s.gains.D}
	declare(node, &timeout, "link_timeout", "The silence after which a vehicle's link is lost, in seconds.", ros.Between(0.25, 2.0))
	declare(node, &origin, "origin", "Latitude and longitude in degrees, and altitude in metres, for an autopilot that has no origin.")
	declare(node, &gains, "ardupilot_gains", "PSC_POSXY_P, PSC_VELXY_P, PSC_VELXY_I and PSC_VELXY_D, for a vehicle that does not report usable ones.")
	s.linkTimeout = time.Duration(timeout * float64(time.Second))
	if err := errors.Join(s.setOrigin(origin), s.setGains(gains)); err != nil {
		return nil, err
	}

	create := newTeam
	if node.Understudy() { // a link has one owner
		create = newHeir
	}
	t, err := create(scene, s, func(severity uint8, text string) {
		if severity <= wire.SeverityWarning {
			node.Log.Warnf("%s", text)
		} else {
			node.Log.Infof("%s", text)
		}
	})
	if err != nil {
		return nil, err
	}
	return t, nil
}

// declare replaces a default by the parameter's value.
func declare[T ros.ParameterType](node *ros.Node, value *T, name, description string, options ...ros.ParameterOption) {
	*value = ros.Declare(node, "mavlink."+name, *value, description, append(options, ros.ReadOnly)...).Get()
}

func (s *settings) setOrigin(o []float64) error {
	if len(o) != 3 || !within(o[0], -90, 90) || !within(o[1], -180, 180) || !within(o[2], -1e4, 1e4) {
		return fmt.Errorf("mavlink.origin is %v; expected latitude and longitude in degrees, and altitude in metres", o)
	}
	s.origin = wire.Place{Latitude: int32(math.Round(o[0] * 1e7)), Longitude: int32(math.Round(o[1] * 1e7)), Altitude: int32(math.Round(o[2] * 1e3))}
	return nil
}

func (s *settings) setGains(g []float64) error {
	if len(g) == 4 {
		s.gains = offboard.Gains{Position: g[0], P: g[1], I: g[2], D: g[3]}
	}
	if len(g) != 4 || !s.gains.Sound() {
		return fmt.Errorf("mavlink.ardupilot_gains is %v; expected PSC_POSXY_P, PSC_VELXY_P, PSC_VELXY_I and PSC_VELXY_D of a stable controller", g)
	}
	return nil
}

// within is false for NaN.
func within(value, low, high float64) bool { return low <= value && value <= high }

// assign returns each robot's address and system id.
func (s *settings) assign(robots []string) (addresses []string, systems []uint8, err error) {
	n := len(robots)
	if addresses = s.addresses; len(addresses) == 1 {
		addresses = slices.Repeat(addresses, n)
	}
	if len(addresses) != n {
		return nil, nil, fmt.Errorf("mavlink.links has %d addresses; expected 1, or %d for the scene's robots", len(addresses), n)
	}
	if len(s.systems) != 0 && len(s.systems) != n {
		return nil, nil, fmt.Errorf("mavlink.system_ids has %d ids, and the scene has %d robots", len(s.systems), n)
	}
	for i, name := range robots {
		id := int64(i + 1)
		if len(s.systems) > 0 {
			id = s.systems[i]
		}
		if id < 1 || id >= int64(station.System) {
			return nil, nil, fmt.Errorf("mavlink.system_ids gives %s the id %d; expected 1 to %d", name, id, station.System-1)
		}
		for j, other := range systems {
			if other == uint8(id) && addresses[j] == addresses[i] {
				return nil, nil, fmt.Errorf("mavlink.system_ids gives %s and %s the same id on the same link", robots[j], name)
			}
		}
		systems = append(systems, uint8(id))
	}
	return addresses, systems, nil
}
