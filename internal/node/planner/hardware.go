package planner

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"pcdbcbs/internal/rehearsal"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// hardwareSettings are the parameters under "hardware.". Their defaults are the scene's.
type hardwareSettings struct {
	scene               *files.Scene
	executors           *atomic.Pointer[msgs.String] // the firmware that the executor's robots run
	enabled, maySqueeze ros.Parameter[bool]
	firmware            ros.Parameter[string]
	reserves            map[string]ros.Parameter[float64] // by the keys of a scene file
}

func declareHardware(n *ros.Node, scene *files.Scene) (hardwareSettings, error) {
	team := scene.Problem.Team
	ofScene, err := reserves.Of(scene)
	if err != nil {
		return hardwareSettings{}, err
	}
	h := hardwareSettings{
		scene: scene, executors: new(atomic.Pointer[msgs.String]), reserves: map[string]ros.Parameter[float64]{},
		enabled: ros.Declare(n, "hardware.enabled", true, "Plan with reserves for real robots, and rehearse each plan in simulation."),
		maySqueeze: ros.Declare(n, "hardware.may_squeeze", ofScene.MaySqueeze,
			"Halve the default clearance, with a warning, where it does not fit."),
		firmware: ros.Declare(n, "hardware.firmware", ofScene.Firmware, "What plans are made for; empty is what the executor flies, or else the likely one.",
			ros.OneOf(append(kinds.Of(team).Firmwares(), "")...)),
	}
	for _, field := range ofScene.Reserves.Fields(team) {
		h.reserves[field.Name] = ros.Declare(n, "hardware."+field.Name, *field.Value, field.Meaning, ros.Between(0, field.Below), ros.Checked(field.Check))
	}
	_, err = ros.Subscribe(n, "pcdbcbs/firmware", ros.Latched, h.executors.Store)
	return h, err
}

// current returns the scene's settings for the firmware, as the parameters have changed them.
func (h *hardwareSettings) current(team problem.Team) (reserves.Settings, error) {
	firmware := h.firmware.Get()
	if heard := h.executors.Load(); firmware == "" && heard != nil {
		firmware = heard.Data
	}
	s, err := reserves.For(h.scene, firmware)
	if err != nil {
		return s, err
	}
	if !slices.Contains(kinds.Of(team).Firmwares(), firmware) { // its limits hold, but it cannot be simulated at this size
		s.Firmware = h.scene.Firmware
	}
	s.MaySqueeze = h.maySqueeze.Get()
	changed := map[string]float64{}
	for _, field := range s.Reserves.Fields(team) {
		if p := h.reserves[field.Name]; p.Given() && p.Get() != *field.Value {
			changed[field.Name] = p.Get()
		}
	}
	if err := s.Set(team, changed); err != nil {
		return s, fmt.Errorf("%w: the parameter hardware.%w", errInvalidRequest, err)
	}
	return s, nil
}

// search plans for real robots, unless the parameters ask for the paper's bare model.
func (n *plannerNode) search(ctx context.Context, p *problem.Problem, options planner.Options) (planner.Result, error) {
	if !n.settings.hardware.enabled.Get() {
		return planner.Solve(ctx, p, options)
	}
	s, err := n.settings.hardware.current(p.Team)
	if err != nil {
		return planner.Result{}, err
	}
	s.OnWarning = func(sentence string) { n.Log.Warnf("%s", sentence) }
	return rehearsal.Plan(ctx, p, s, options)
}
