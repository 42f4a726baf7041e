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

	teams teams
	below float64
}

type teams int

const (
	inAir teams = 1 << iota
	onGround
)

const unbounded = 1e9

var all = []Setting{
	{"clearance", false, func(r *problem.Reserves) *float64 { return &r.Clearance }, inAir | onGround, unbounded},
	{"separation", false, func(r *problem.Reserves) *float64 { return &r.Separation }, inAir | onGround, unbounded},
	{"thrust_reserve", false, func(r *problem.Reserves) *float64 { return &r.Thrust }, inAir, 1},
	{"min_tension", false, func(r *problem.Reserves) *float64 { return &r.Tension }, inAir, 1},
	{"max_tilt", true, func(r *problem.Reserves) *float64 { return &r.Tilt }, inAir, math.Pi / 2},
	{"max_speed", false, func(r *problem.Reserves) *float64 { return &r.Speed }, inAir, unbounded},
	{"max_acceleration", false, func(r *problem.Reserves) *float64 { return &r.Acceleration }, inAir, unbounded},
	{"max_cable_rate", false, func(r *problem.Reserves) *float64 { return &r.CableRate }, inAir, unbounded},
	{"max_body_rate", false, func(r *problem.Reserves) *float64 { return &r.BodyRate }, inAir, unbounded},
	{"max_angular_acceleration", false, func(r *problem.Reserves) *float64 { return &r.AngularAcceleration }, inAir, unbounded},
	{"max_side_slip", false, func(r *problem.Reserves) *float64 { return &r.SideSlip }, onGround, unbounded},
	{"max_wheel_speed", false, func(r *problem.Reserves) *float64 { return &r.WheelSpeed }, onGround, unbounded},
	{"max_wheel_acceleration", false, func(r *problem.Reserves) *float64 { return &r.WheelAcceleration }, onGround, unbounded},
	{"wheel_track", false, func(r *problem.Reserves) *float64 { return &r.WheelTrack }, onGround, unbounded},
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
	if 0 <= value && value < s.below {
		return nil
	}
	return fmt.Errorf("expected a number from 0 to below %.3g, found %g", s.below, value)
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
