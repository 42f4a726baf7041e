package hardware_test

import (
	"strings"
	"testing"
	"time"

	"pcdbcbs/internal/hardware"
	"pcdbcbs/internal/sim/wheeled/wheeledtest"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

func TestWheeledRobotsFollowTheirPlansClosely(t *testing.T) {
	for name, runs := range map[string]int{"lego_2robots_unicycle": 100, "lego_3robots_unicycle": 100, "collect_3robots_unicycle": 10} {
		t.Run(name, func(t *testing.T) {
			p, err := files.LoadProblem(name, "")
			if err != nil {
				t.Fatal(err)
			}
			settings := hardware.Defaults(p.Team)
			result, err := hardware.Plan(t.Context(), p, settings, planner.Options{First: true, Threads: 1, TimeLimit: 5 * time.Minute})
			if err != nil {
				t.Fatal(err)
			}
			if verdict := planner.Check(p, result.Plan); !verdict.Valid() || verdict.SideSlip >= 0.01 {
				t.Errorf("the plan slips at %g m/s, and has the faults %v", verdict.SideSlip, verdict.Faults)
			}
			report, err := hardware.Simulate(t.Context(), p, result.Plan, settings, hardware.Trials{Runs: runs})
			if err != nil || report.Collisions > 0 || report.Unfinished > 0 || report.MeanError > 0.03 {
				t.Errorf("%+v (error: %v)", report, err)
			}
		})
	}
}

func TestRunsThatWheeledRobotsGiveUpAreCounted(t *testing.T) {
	scene, plan := wheeledtest.Bend(2)
	plan.Dt /= 8 // 4 m/s
	scene.Problem.Team.(*problem.Unicycles).Dt = plan.Dt
	report, err := hardware.Simulate(t.Context(), scene.Problem, plan, hardware.Defaults(scene.Problem.Team), hardware.Trials{Runs: 3})
	if err != nil || report.Unfinished != 3 || report.GaveUp == nil || report.FinalError < 0.5 {
		t.Errorf("%+v (error: %v)", report, err)
	}
}

func TestATeamTooLargeForTheLinkIsRefused(t *testing.T) {
	scene, _ := wheeledtest.Bend(13)
	if _, err := hardware.Defaults(scene.Problem.Team).Problem(scene.Problem); err == nil || !strings.Contains(err.Error(), "at most 12 robots") {
		t.Errorf("the error is %v", err)
	}
}
