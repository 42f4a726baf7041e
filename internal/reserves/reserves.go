// Package reserves names the fields of [problem.Reserves], so that files, flags and messages agree.
package reserves

import (
	"errors"
	"fmt"
	"math"

	"pcdbcbs/planner/problem"
)

// Setting is one field of [problem.Reserves].
type Setting struct {
	Name  string
	Angle bool // files may give it in degrees
	In    func(*problem.Reserves) *float64

	teams   teams
	Below   float64 // values are from 0 to below this
	Meaning string  // with the unit
}

type teams int

const (
	inAir teams = 1 << iota
	onGround
)

const unbounded = 1e9

var all = []Setting{
	{
		"clearance", false, func(r *problem.Reserves) *float64 { return &r.Clearance }, inAir | onGround, unbounded,
		"The least distance to obstacles, in metres.",
	},
	{
		"separation", false, func(r *problem.Reserves) *float64 { return &r.Separation }, inAir | onGround, unbounded,
		"The least distance within the team, in metres.",
	},
	{
		"thrust_reserve", false, func(r *problem.Reserves) *float64 { return &r.Thrust }, inAir, 1,
		"The share of each motor's thrust that stays unused.",
	},
	{
		"min_tension", false, func(r *problem.Reserves) *float64 { return &r.Tension }, inAir, 1,
		"The least tension of a cable, over its even share of the payload's weight.",
	},
	{
		"max_tilt", true, func(r *problem.Reserves) *float64 { return &r.Tilt }, inAir, math.Pi / 2,
		"The greatest tilt of a robot, in radians.",
	},
	{
		"max_speed", false, func(r *problem.Reserves) *float64 { return &r.Speed }, inAir, unbounded,
		"The greatest speed of a body, in m/s.",
	},
	{
		"max_acceleration", false, func(r *problem.Reserves) *float64 { return &r.Acceleration }, inAir, unbounded,
		"The payload's greatest acceleration along each axis, in m/s².",
	},
	{
		"max_cable_rate", false, func(r *problem.Reserves) *float64 { return &r.CableRate }, inAir, unbounded,
		"A cable's greatest rate about each axis, in rad/s.",
	},
	{
		"max_body_rate", false, func(r *problem.Reserves) *float64 { return &r.BodyRate }, inAir, unbounded,
		"A robot's greatest rate about each axis, in rad/s.",
	},
	{
		"max_angular_acceleration", false, func(r *problem.Reserves) *float64 { return &r.AngularAcceleration }, inAir, unbounded,
		"A robot's greatest angular acceleration about each axis, in rad/s².",
	},
	{
		"max_side_slip", false, func(r *problem.Reserves) *float64 { return &r.SideSlip }, onGround, unbounded,
		"The greatest sideways speed of a robot, in m/s.",
	},
	{
		"max_wheel_speed", false, func(r *problem.Reserves) *float64 { return &r.WheelSpeed }, onGround, unbounded,
		"The greatest speed of a wheel's rim, in m/s.",
	},
	{
		"max_wheel_acceleration", false, func(r *problem.Reserves) *float64 { return &r.WheelAcceleration }, onGround, unbounded,
		"The greatest acceleration of a wheel's rim, in m/s².",
	},
	{
		"wheel_track", false, func(r *problem.Reserves) *float64 { return &r.WheelTrack }, onGround, unbounded,
		"The distance between a robot's wheels, in metres.",
	},
}

// Of returns the settings that apply to a team. A nil team has them all.
func Of(team problem.Team) []Setting {
	kind := inAir | onGround
	switch team.(type) {
	case *problem.Multirotors:
		kind = inAir
	case *problem.Unicycles:
		kind = onGround
	}
	var settings []Setting
	for _, s := range all {
		if s.teams&kind != 0 {
			settings = append(settings, s)
		}
	}
	return settings
}

// Names lists the settings that apply to a team.
func Names(team problem.Team) []string {
	var names []string
	for _, s := range Of(team) {
		names = append(names, s.Name)
	}
	return names
}

// Check returns why the setting cannot have a value, or nil.
func (s *Setting) Check(value float64) error {
	if 0 <= value && value < s.Below {
		return nil
	}
	return fmt.Errorf("expected a number from 0 to below %.3g, found %g", s.Below, value)
}

// Validate returns why a team cannot have these reserves, or nil.
func Validate(r *problem.Reserves, team problem.Team) error {
	for _, s := range Of(team) {
		if err := s.Check(*s.In(r)); err != nil {
			return fmt.Errorf("%s: %w", s.Name, err)
		}
	}
	if _, wheeled := team.(*problem.Unicycles); wheeled && r.WheelTrack == 0 && r.WheelSpeed+r.WheelAcceleration > 0 {
		return errors.New("wheel_track: expected a distance above 0, since wheel speeds depend on it")
	}
	return nil
}
